-- Reports that are not yet cases, and later words about cases, leave `drafts` and `unconfirmed` for one table.
-- Each keeps its id, which buttons and deadlines hold.
CREATE TABLE tellings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    chat TEXT NOT NULL,
    origin TEXT NOT NULL,
    state TEXT NOT NULL,
    parts TEXT NOT NULL,
    started_at TEXT NOT NULL,
    touched_at TEXT NOT NULL,
    guided INTEGER NOT NULL,
    focus TEXT,
    start TEXT,
    context TEXT NOT NULL,
    beside_id INTEGER REFERENCES cases,
    stands_apart INTEGER NOT NULL,
    echoes_danger INTEGER NOT NULL,
    at_risk_since TEXT,
    case_id INTEGER REFERENCES cases,
    tie TEXT,
    candidates TEXT NOT NULL,
    given TEXT,
    offers TEXT NOT NULL,
    raised_at TEXT,
    danger INTEGER NOT NULL,
    dispatch_at TEXT,
    outcome TEXT,
    settled_by TEXT NOT NULL
);
INSERT INTO sqlite_sequence VALUES ('tellings', 1000000000);
CREATE INDEX tellings_owner ON tellings (owner, touched_at);
CREATE INDEX tellings_chat ON tellings (chat, touched_at);
CREATE INDEX tellings_case ON tellings (case_id) WHERE case_id IS NOT NULL;
CREATE INDEX tellings_waiting ON tellings (danger DESC, id) WHERE raised_at NOT NULL AND outcome IS NULL;

ALTER TABLE cases ADD COLUMN presumed INTEGER NOT NULL DEFAULT 0;

-- A draft in which the desk completes a 待確認 item is a form being filled in, and stays.
CREATE TEMP TABLE moved AS
SELECT drafts.*, origin, danger, dispatch_at, raised_at, outcome, settled_by,
    json_remove(answers, '$.maybe', '$.maybe_danger', '$.elsewhere', '$.no_incident', '$.same_as', '$.offered',
        '$.is_another', '$.as_written', '$.in_private', '$.emic_house', '$.emic_point', '$.words') AS facts,
    form IN ('follow_up', 'progress') AS is_a_note,
    owner LIKE 'emic:%' AS is_emic
FROM drafts LEFT JOIN unconfirmed USING (id)
WHERE form IN ('report', 'relayed', 'follow_up', 'progress') AND subject NOT LIKE 'unconfirmed:%';

-- Its messages, and then its answers as one press.
CREATE TEMP TABLE moved_parts AS
SELECT moved.id, said.key AS n, json_object(
    'at', coalesce(json_extract(value, '$.pinned_at'), started_at),
    'message_id', json_extract(value, '$.message_id'),
    'text', coalesce(json_extract(value, '$.text'), ''),
    'attachment_id', json_extract(value, '$.attachment_id'),
    'recording', json_extract(value, '$.recorded_at') NOT NULL,
    'checksum', json_extract(value, '$.whole'),
    'answers', json(iif(is_emic, facts, '{}')),
    'passed_on', case_id NOT NULL
) AS part
FROM moved, json_each(moved.said) AS said
UNION ALL
SELECT id, 1000, json_object('at', touched_at, 'answers', json(facts), 'passed_on', case_id NOT NULL)
FROM moved WHERE facts != '{}' AND NOT is_emic;

INSERT INTO tellings
SELECT id, owner,
    iif(subject = 'held' OR is_emic, coalesce(json_extract(answers, '$.caller'), ''), ''),
    chat,
    CASE WHEN is_emic THEN 'emic' WHEN subject = 'held' THEN 'stranger'
        WHEN origin IN ('group', 'form') THEN origin
        WHEN form = 'relayed' AND subject != 'news' THEN 'call' ELSE 'report' END,
    CASE state WHEN 'submitted' THEN 'sent' WHEN 'cancelled' THEN 'cancelled' ELSE 'open' END,
    (SELECT json_group_array(json(part)) FROM (SELECT part FROM moved_parts WHERE id = moved.id ORDER BY n)),
    started_at, touched_at, NOT is_a_note, iif(is_a_note, NULL, focus),
    iif(subject = 'news', passed, NULL),
    '', json_extract(answers, '$.same_as.case'), json_extract(answers, '$.is_another') IS TRUE, 0, alarmed_at,
    iif(is_a_note, CAST(subject AS INTEGER), case_id),
    CASE WHEN is_a_note THEN 'certain' WHEN subject = 'news' THEN 'only'
        WHEN is_emic AND case_id NOT NULL THEN 'picked' WHEN case_id NOT NULL THEN 'own' END,
    '[]', iif(case_id NOT NULL, facts, NULL), '[]',
    raised_at, coalesce(danger, 0), dispatch_at, outcome, coalesce(settled_by, '')
FROM moved;

UPDATE deadlines SET kind = 'telling' WHERE kind = 'draft' AND CAST(subject AS INTEGER) IN (SELECT id FROM moved);

ALTER TABLE emic_rows RENAME TO old_emic_rows;
CREATE TABLE emic_rows (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    number TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    checksum INTEGER NOT NULL,
    alarmed INTEGER NOT NULL,
    telling_id INTEGER REFERENCES tellings ON DELETE SET NULL,
    case_id INTEGER REFERENCES cases
);
INSERT INTO emic_rows SELECT * FROM old_emic_rows;
DROP TABLE old_emic_rows;
CREATE INDEX emic_rows_telling ON emic_rows (telling_id) WHERE telling_id IS NOT NULL;

-- What the feed says beyond the report's own facts.
UPDATE tellings SET parts = json_set(parts, '$[0].answers.emic',
    (SELECT json_object('house', json_extract(answers, '$.emic_house'), 'point', json(json_extract(answers, '$.emic_point')))
        FROM moved WHERE id = tellings.id))
WHERE origin = 'emic';

DROP TABLE unconfirmed;
DELETE FROM drafts WHERE id IN (SELECT id FROM moved);
DROP TABLE moved;
DROP TABLE moved_parts;
