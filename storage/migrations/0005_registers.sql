CREATE TABLE revisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    entry_id INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
    change TEXT NOT NULL,
    answers TEXT NOT NULL,
    editor_id INTEGER NOT NULL REFERENCES people,
    made_at TEXT NOT NULL
);
CREATE INDEX revisions_entry ON revisions (entry_id);
CREATE INDEX entries_subject ON entries (form, subject);
