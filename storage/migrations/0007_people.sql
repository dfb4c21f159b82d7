CREATE TABLE requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    entry_id INTEGER NOT NULL UNIQUE REFERENCES entries ON DELETE CASCADE,
    event_id INTEGER REFERENCES events,
    state TEXT NOT NULL,
    round INTEGER NOT NULL,
    drafter_id INTEGER NOT NULL REFERENCES people,
    submitted_at TEXT NOT NULL,
    decider_id INTEGER REFERENCES people,
    decided_at TEXT,
    words TEXT NOT NULL
);
CREATE INDEX requests_state ON requests (state);
