CREATE TABLE texted_alarms (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    person_id INTEGER NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    subject INTEGER NOT NULL,
    version TEXT NOT NULL,
    texted_at TEXT NOT NULL,
    lost INTEGER NOT NULL,
    answered INTEGER NOT NULL
);
CREATE INDEX texted_alarms_person ON texted_alarms (person_id, kind, subject);

CREATE INDEX people_phone ON people (phone);
