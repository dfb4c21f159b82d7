-- One row a door, whatever its floors. `street` is in the tidy spelling, and empty where a village numbers its houses.
CREATE TABLE plates (
    street TEXT NOT NULL,
    lane INTEGER NOT NULL,
    alley INTEGER NOT NULL,
    number INTEGER NOT NULL,
    prefix TEXT NOT NULL,
    suffix TEXT NOT NULL,
    village TEXT NOT NULL,
    neighbourhood INTEGER NOT NULL,
    street_name TEXT NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL
);
CREATE INDEX plates_address ON plates (street, lane, alley, number, village, latitude, longitude);
CREATE INDEX plates_village ON plates (village, number);
CREATE INDEX plates_position ON plates (latitude, longitude);

CREATE TABLE named_places (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    key TEXT NOT NULL,
    village TEXT,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL
);
CREATE INDEX named_places_key ON named_places (key);
CREATE INDEX named_places_position ON named_places (latitude, longitude);
