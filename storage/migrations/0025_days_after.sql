-- That someone sought may be the person of another entry, or one of those rescued in a case.
CREATE TABLE matches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- buttons carry it, and a lapsed suggestion is deleted
    sought_id INTEGER NOT NULL REFERENCES entries,
    entry_id INTEGER REFERENCES entries,
    case_id INTEGER REFERENCES cases,
    state TEXT NOT NULL,
    likeness TEXT NOT NULL,
    made_at TEXT NOT NULL
);
CREATE UNIQUE INDEX matches_once ON matches (sought_id, ifnull(entry_id, 0), ifnull(case_id, 0));
CREATE INDEX matches_entry ON matches (entry_id);

ALTER TABLE teams ADD COLUMN contractor INTEGER NOT NULL DEFAULT 0;
