ALTER TABLE outbox ADD COLUMN hushed INTEGER NOT NULL DEFAULT 0;

CREATE TABLE rings (
    id INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    person_id INTEGER,
    priority INTEGER NOT NULL,
    cost INTEGER NOT NULL
);
CREATE INDEX rings_at ON rings (at);
CREATE INDEX rings_person ON rings (person_id, priority, at);

CREATE TABLE ring_backs (
    case_id INTEGER PRIMARY KEY REFERENCES cases (id)
);
