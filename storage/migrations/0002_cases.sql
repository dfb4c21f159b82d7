CREATE TABLE people (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    title TEXT NOT NULL,
    unit TEXT,
    village TEXT,
    phone TEXT,
    substitute_id INTEGER REFERENCES people,
    invite_code TEXT UNIQUE,
    removed INTEGER NOT NULL
);

CREATE TABLE accounts (
    id INTEGER PRIMARY KEY,
    address TEXT NOT NULL UNIQUE,
    person_id INTEGER NOT NULL REFERENCES people,
    blocked INTEGER NOT NULL
);
CREATE INDEX accounts_person ON accounts (person_id);

CREATE TABLE join_requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    address TEXT NOT NULL,
    name TEXT NOT NULL,
    phone TEXT,
    village TEXT,
    granted INTEGER,
    answered_by TEXT NOT NULL
);

CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    hazard TEXT NOT NULL,
    level INTEGER NOT NULL,
    drill INTEGER NOT NULL,
    opened_at TEXT NOT NULL,
    closed_at TEXT
);

CREATE TABLE cases (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL,
    serial INTEGER NOT NULL,
    event_id INTEGER REFERENCES events,
    drill INTEGER NOT NULL,
    category TEXT NOT NULL,
    emic_type TEXT NOT NULL,
    life_at_risk INTEGER NOT NULL,
    incomplete INTEGER NOT NULL,
    description TEXT NOT NULL,
    address TEXT NOT NULL,
    address_key TEXT NOT NULL,
    latitude REAL,
    longitude REAL,
    village TEXT,
    outside INTEGER NOT NULL,
    people INTEGER,
    depth_cm INTEGER,
    answers TEXT NOT NULL,
    reporter_id INTEGER NOT NULL REFERENCES people,
    caller TEXT NOT NULL,
    caller_phone TEXT,
    source TEXT,
    reported_at TEXT NOT NULL,
    received_at TEXT NOT NULL,
    status TEXT NOT NULL,
    round INTEGER NOT NULL,
    unit TEXT,
    assisting TEXT NOT NULL,
    declined_by TEXT NOT NULL,
    decider_id INTEGER REFERENCES people,
    decided_at TEXT,
    instruction TEXT NOT NULL,
    taker_id INTEGER REFERENCES people,
    taken_at TEXT,
    done_at TEXT,
    closed_at TEXT,
    outcome TEXT NOT NULL,
    crew_size INTEGER,
    vehicles INTEGER,
    waiting_since TEXT NOT NULL,
    merged_into INTEGER REFERENCES cases,
    passed_to TEXT NOT NULL,
    emic_number TEXT NOT NULL,
    UNIQUE (year, serial)
);
CREATE INDEX cases_event ON cases (event_id);
CREATE INDEX cases_status ON cases (status, life_at_risk DESC, id);
CREATE INDEX cases_merged ON cases (merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX cases_open ON cases (life_at_risk DESC, id) WHERE status IN ('pending', 'assigned', 'accepted');
CREATE INDEX cases_rescue ON cases (event_id, people, status, life_at_risk)
WHERE life_at_risk AND status IN ('pending', 'assigned', 'accepted');
CREATE INDEX cases_near ON cases (category, latitude) WHERE status IN ('pending', 'assigned', 'accepted');
CREATE INDEX cases_address ON cases (category, address_key) WHERE status IN ('pending', 'assigned', 'accepted');

CREATE TABLE case_reporters (
    case_id INTEGER NOT NULL REFERENCES cases,
    person_id INTEGER NOT NULL REFERENCES people,
    PRIMARY KEY (person_id, case_id)
);
CREATE INDEX case_reporters_case ON case_reporters (case_id);

-- Kept by triggers, so that totals cost the same however many cases there are. Event 0 is "no event".
CREATE TABLE case_counts (
    event_id INTEGER NOT NULL,
    drill INTEGER NOT NULL,
    category TEXT NOT NULL,
    life_at_risk INTEGER NOT NULL,
    status TEXT NOT NULL,
    cases INTEGER NOT NULL,
    PRIMARY KEY (event_id, drill, category, life_at_risk, status)
);
CREATE TRIGGER count_new_case AFTER INSERT ON cases BEGIN
    INSERT INTO case_counts VALUES (ifnull(new.event_id, 0), new.drill, new.category, new.life_at_risk, new.status, 1)
    ON CONFLICT DO UPDATE SET cases = cases + 1;
END;
CREATE TRIGGER count_changed_case AFTER UPDATE ON cases BEGIN
    UPDATE case_counts SET cases = cases - 1
    WHERE (event_id, drill, category, life_at_risk, status)
        = (ifnull(old.event_id, 0), old.drill, old.category, old.life_at_risk, old.status);
    INSERT INTO case_counts VALUES (ifnull(new.event_id, 0), new.drill, new.category, new.life_at_risk, new.status, 1)
    ON CONFLICT DO UPDATE SET cases = cases + 1;
END;

CREATE TABLE standing_orders (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    category TEXT,
    giver_id INTEGER NOT NULL REFERENCES people,
    until TEXT NOT NULL
);

CREATE TABLE attachments (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    channel TEXT NOT NULL,
    reference TEXT NOT NULL,
    original_name TEXT NOT NULL,
    album TEXT,
    position INTEGER NOT NULL,
    sender TEXT NOT NULL,
    received_at TEXT NOT NULL,
    case_id INTEGER REFERENCES cases,
    stage TEXT NOT NULL,
    state TEXT NOT NULL,
    file TEXT
);
CREATE INDEX attachments_case ON attachments (case_id);
CREATE INDEX attachments_album ON attachments (album) WHERE album IS NOT NULL;

CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,
    chat TEXT NOT NULL,
    form TEXT NOT NULL,
    subject TEXT NOT NULL,
    heading TEXT NOT NULL,
    state TEXT NOT NULL,
    answers TEXT NOT NULL,
    skipped TEXT NOT NULL,
    guessed TEXT NOT NULL,
    options TEXT NOT NULL,
    focus TEXT,
    step INTEGER NOT NULL,
    history TEXT NOT NULL,
    said TEXT NOT NULL,
    started_at TEXT NOT NULL,
    touched_at TEXT NOT NULL,
    alarmed_at TEXT,
    nudged INTEGER NOT NULL,
    case_id INTEGER REFERENCES cases
);
CREATE INDEX drafts_owner ON drafts (owner, state);

CREATE TABLE entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    form TEXT NOT NULL,
    subject TEXT NOT NULL,
    serial INTEGER NOT NULL,
    event_id INTEGER REFERENCES events,
    case_id INTEGER REFERENCES cases,
    answers TEXT NOT NULL,
    author_id INTEGER NOT NULL REFERENCES people,
    made_at TEXT NOT NULL,
    voided INTEGER NOT NULL
);
CREATE INDEX entries_form ON entries (form, event_id, subject);
CREATE INDEX entries_case ON entries (case_id) WHERE case_id IS NOT NULL;

CREATE TABLE log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at TEXT NOT NULL,
    kind TEXT NOT NULL,
    actor_id INTEGER REFERENCES people,
    actor TEXT NOT NULL,
    event_id INTEGER REFERENCES events,
    case_id INTEGER REFERENCES cases,
    facts TEXT NOT NULL,
    words TEXT NOT NULL
);
CREATE INDEX log_case ON log (case_id) WHERE case_id IS NOT NULL;
CREATE INDEX log_event ON log (event_id, kind);
CREATE TRIGGER log_keeps_its_lines BEFORE DELETE ON log BEGIN
    SELECT raise(ABORT, 'the log is append-only');
END;
CREATE TRIGGER log_keeps_its_facts BEFORE UPDATE OF id, at, kind, actor_id, actor, event_id, case_id, facts ON log BEGIN
    SELECT raise(ABORT, 'the log is append-only');
END;
-- Free text may name residents, so it can be erased. It can never be reworded.
CREATE TRIGGER log_words_only_erased BEFORE UPDATE OF words ON log WHEN new.words != '' BEGIN
    SELECT raise(ABORT, 'the log is append-only');
END;
