-- A pass goes with its chat account, so removing a person or replacing a lost phone ends it.
CREATE TABLE board_passes (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    digest TEXT NOT NULL UNIQUE,
    account_id INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    expires_at TEXT NOT NULL
);
CREATE INDEX board_passes_account ON board_passes (account_id);
