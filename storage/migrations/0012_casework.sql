ALTER TABLE cases ADD COLUMN arrived_at TEXT;
ALTER TABLE cases ADD COLUMN hold TEXT;
ALTER TABLE cases ADD COLUMN hold_until TEXT;
ALTER TABLE cases ADD COLUMN support_asked_at TEXT;
CREATE INDEX cases_taker ON cases (taker_id) WHERE status = 'accepted';
CREATE INDEX cases_unplaced ON cases (received_at) WHERE event_id IS NULL;

CREATE TABLE case_lists (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner_id INTEGER NOT NULL REFERENCES people,
    made_at TEXT NOT NULL,
    state TEXT NOT NULL,
    village TEXT,
    category TEXT,
    unit TEXT,
    search TEXT NOT NULL,
    found TEXT,
    near TEXT,
    ticked TEXT NOT NULL
);
