CREATE TABLE inbox (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    lane TEXT NOT NULL,
    body TEXT NOT NULL,
    state TEXT NOT NULL,
    received_at TEXT NOT NULL
);
CREATE INDEX inbox_waiting ON inbox (lane, id) WHERE state = 'waiting';

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat TEXT NOT NULL,
    priority INTEGER NOT NULL,
    view TEXT NOT NULL,
    subject TEXT NOT NULL,
    message TEXT,
    replaces TEXT,
    state TEXT NOT NULL,
    stale INTEGER NOT NULL,
    attempts INTEGER NOT NULL,
    retry_key TEXT,
    cause TEXT NOT NULL,
    created_at TEXT NOT NULL,
    not_before TEXT NOT NULL,
    settled_at TEXT
);
CREATE INDEX outbox_waiting ON outbox (state, chat, priority, not_before);
CREATE INDEX outbox_view ON outbox (view, subject, state) WHERE view != '';
CREATE INDEX outbox_settled ON outbox (settled_at);

CREATE TABLE postings (
    id INTEGER PRIMARY KEY,
    chat TEXT NOT NULL,
    message_id TEXT NOT NULL,
    view TEXT NOT NULL,
    subject TEXT NOT NULL
);
CREATE INDEX postings_subject ON postings (view, subject);
CREATE INDEX postings_message ON postings (chat, message_id);

CREATE TABLE deadlines (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    due_at TEXT NOT NULL,
    stage INTEGER NOT NULL,
    UNIQUE (kind, subject)
);
CREATE INDEX deadlines_due ON deadlines (due_at);

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    details TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    not_before TEXT NOT NULL
);

CREATE TABLE facts (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE strikes (
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    at TEXT NOT NULL
);
CREATE INDEX strikes_subject ON strikes (kind, subject, at);

CREATE TABLE bundles (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    items TEXT NOT NULL UNIQUE
);
