CREATE TABLE shelters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    village TEXT,
    address TEXT NOT NULL,
    latitude REAL,
    longitude REAL,
    outside INTEGER NOT NULL,
    capacity INTEGER,
    serves TEXT NOT NULL,
    hazards TEXT NOT NULL,
    contact TEXT NOT NULL,
    phone TEXT NOT NULL,
    accessible INTEGER,
    published TEXT NOT NULL,
    retired INTEGER NOT NULL
);

CREATE TABLE openings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    shelter_id INTEGER NOT NULL REFERENCES shelters,
    event_id INTEGER REFERENCES events,
    drill INTEGER NOT NULL,
    state TEXT NOT NULL,
    manager_id INTEGER NOT NULL REFERENCES people,
    reason TEXT NOT NULL,
    ordered_at TEXT NOT NULL,
    opened_at TEXT,
    closed_at TEXT,
    crowding INTEGER NOT NULL
);
CREATE UNIQUE INDEX openings_running ON openings (shelter_id, drill) WHERE state != 'closed';
