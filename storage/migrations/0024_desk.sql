CREATE TABLE desk_passes (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    digest TEXT NOT NULL UNIQUE,
    person_id INTEGER NOT NULL REFERENCES people,
    expires_at TEXT NOT NULL
);
CREATE INDEX desk_passes_person ON desk_passes (person_id);

-- A pass ends with the role that it was given for, and when a lost phone's account is unlinked.
CREATE TRIGGER desk_passes_end_with_the_role AFTER UPDATE OF role, removed ON people
WHEN new.role != old.role OR new.removed BEGIN
    DELETE FROM desk_passes WHERE person_id = new.id;
END;
CREATE TRIGGER desk_passes_end_with_the_account AFTER DELETE ON accounts BEGIN
    DELETE FROM desk_passes WHERE person_id = old.person_id;
END;

-- The calls that the desk has taken, so that sending one twice adds nothing.
CREATE TABLE desk_calls (
    digest TEXT PRIMARY KEY,
    case_id INTEGER NOT NULL REFERENCES cases,
    filed INTEGER NOT NULL -- it made the case, and was not added to it
) WITHOUT ROWID;
CREATE INDEX desk_calls_case ON desk_calls (case_id);

-- Each case's latest change, in order, so that a screen asks only for what is new.
CREATE TABLE case_changes (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    case_id INTEGER NOT NULL UNIQUE
);
CREATE TRIGGER case_changes_on_insert AFTER INSERT ON cases BEGIN
    DELETE FROM case_changes WHERE case_id = new.id;
    INSERT INTO case_changes (case_id) VALUES (new.id);
END;
CREATE TRIGGER case_changes_on_update AFTER UPDATE ON cases BEGIN
    DELETE FROM case_changes WHERE case_id = new.id;
    INSERT INTO case_changes (case_id) VALUES (new.id);
END;
