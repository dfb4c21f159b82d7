CREATE TABLE owed_reports (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    form TEXT NOT NULL,
    subject TEXT NOT NULL,
    heading TEXT NOT NULL,
    event_id INTEGER REFERENCES events,
    owers TEXT NOT NULL,
    due_at TEXT NOT NULL,
    late_at TEXT NOT NULL,
    alarms TEXT NOT NULL,
    by_calendar INTEGER NOT NULL,
    every_hours REAL,
    lasting INTEGER NOT NULL,
    prompted_at TEXT,
    raised INTEGER NOT NULL,
    replaces INTEGER NOT NULL,
    state TEXT NOT NULL,
    settled_at TEXT,
    entry_id INTEGER REFERENCES entries
);
CREATE INDEX owed_reports_state ON owed_reports (state, due_at);
CREATE INDEX owed_reports_round ON owed_reports (form, due_at);
CREATE INDEX owed_reports_event ON owed_reports (event_id);
CREATE INDEX owed_reports_repeating ON owed_reports (due_at) WHERE every_hours IS NOT NULL;

CREATE TABLE alerts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    identifier TEXT NOT NULL,
    is_update INTEGER NOT NULL,
    event TEXT NOT NULL,
    headline TEXT NOT NULL,
    description TEXT NOT NULL,
    instruction TEXT NOT NULL,
    issuer TEXT NOT NULL,
    areas TEXT NOT NULL,
    web TEXT NOT NULL,
    hazard TEXT,
    level INTEGER,
    sent_at TEXT NOT NULL,
    expires_at TEXT NOT NULL,
    ended INTEGER NOT NULL
);
CREATE INDEX alerts_in_force ON alerts (expires_at) WHERE NOT ended;

-- Versions of an alert up to `sent_at` have been dealt with, or replaced before they were read.
CREATE TABLE alerts_seen (
    identifier TEXT PRIMARY KEY,
    sent_at TEXT NOT NULL
);

CREATE TABLE feed_entries (
    id INTEGER PRIMARY KEY,
    link TEXT NOT NULL,
    version TEXT NOT NULL,
    title TEXT NOT NULL,
    pressing INTEGER NOT NULL,
    updated_at TEXT NOT NULL,
    failures INTEGER NOT NULL,
    fetch_at TEXT,
    UNIQUE (link, version)
);
