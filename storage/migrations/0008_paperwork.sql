CREATE TABLE editions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    series TEXT NOT NULL,
    event_id INTEGER NOT NULL REFERENCES events,
    serial INTEGER NOT NULL,
    fingerprint TEXT NOT NULL,
    as_of INTEGER NOT NULL,
    issued_at TEXT NOT NULL,
    words TEXT NOT NULL,
    UNIQUE (event_id, series, serial)
);
CREATE TRIGGER editions_never_change BEFORE UPDATE ON editions
WHEN new.words != '' OR new.serial != old.serial OR new.series != old.series OR new.event_id != old.event_id
BEGIN
    SELECT RAISE(ABORT, 'an issued report never changes');
END;
