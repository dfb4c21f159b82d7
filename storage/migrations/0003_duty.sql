ALTER TABLE events ADD COLUMN units TEXT NOT NULL DEFAULT '[]';
ALTER TABLE events ADD COLUMN venue TEXT NOT NULL DEFAULT '';
ALTER TABLE events ADD COLUMN basis TEXT;
ALTER TABLE events ADD COLUMN strength INTEGER;
ALTER TABLE events ADD COLUMN opener_id INTEGER REFERENCES people;
ALTER TABLE events ADD COLUMN closer_id INTEGER REFERENCES people;

CREATE TABLE callouts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purpose TEXT NOT NULL,
    subject TEXT NOT NULL,
    title TEXT NOT NULL,
    words TEXT NOT NULL,
    attend INTEGER NOT NULL,
    event_id INTEGER REFERENCES events,
    drill INTEGER NOT NULL,
    sender_id INTEGER NOT NULL REFERENCES people,
    sent_at TEXT NOT NULL,
    ended_at TEXT
);
CREATE INDEX callouts_event ON callouts (event_id);
CREATE INDEX callouts_subject ON callouts (purpose, subject);

CREATE TABLE calls (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    callout_id INTEGER NOT NULL REFERENCES callouts,
    person_id INTEGER NOT NULL REFERENCES people,
    called_at TEXT NOT NULL,
    as_substitute INTEGER NOT NULL,
    stage INTEGER NOT NULL,
    answer TEXT,
    answered_at TEXT,
    recorder_id INTEGER REFERENCES people,
    substitute_id INTEGER REFERENCES people,
    expected_at TEXT,
    arrive_by TEXT,
    arrived_at TEXT,
    released_at TEXT
);
CREATE UNIQUE INDEX calls_standing ON calls (callout_id, person_id) WHERE released_at IS NULL;
CREATE INDEX calls_callout ON calls (callout_id);

CREATE TABLE attendances (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    event_id INTEGER NOT NULL REFERENCES events,
    person_id INTEGER NOT NULL REFERENCES people,
    unit TEXT,
    title TEXT NOT NULL,
    signed_in_at TEXT NOT NULL,
    signed_out_at TEXT
);
CREATE INDEX attendances_event ON attendances (event_id);
CREATE UNIQUE INDEX attendances_present ON attendances (event_id, person_id) WHERE signed_out_at IS NULL;

CREATE TABLE rota (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    person_id INTEGER NOT NULL REFERENCES people,
    starts_at TEXT NOT NULL,
    ends_at TEXT NOT NULL,
    stands_in_for INTEGER REFERENCES people,
    excused INTEGER NOT NULL
);
CREATE INDEX rota_time ON rota (ends_at, starts_at);

CREATE TABLE handovers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    event_id INTEGER NOT NULL REFERENCES events,
    giver_id INTEGER NOT NULL REFERENCES people,
    taker_id INTEGER NOT NULL REFERENCES people,
    words TEXT NOT NULL,
    cases TEXT NOT NULL,
    instruction_ids TEXT NOT NULL,
    standing_order_ids TEXT NOT NULL,
    offered_at TEXT NOT NULL,
    confirmed_at TEXT,
    withdrawn INTEGER NOT NULL
);
CREATE INDEX handovers_event ON handovers (event_id);
