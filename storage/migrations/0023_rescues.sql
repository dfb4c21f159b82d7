-- Urgency, teams, and what came of each rescue.
CREATE TABLE teams (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    unit TEXT,
    code TEXT UNIQUE,
    state TEXT NOT NULL,
    heard_at TEXT NOT NULL,
    news TEXT NOT NULL,
    latitude REAL,
    longitude REAL,
    located_at TEXT,
    disbanded INTEGER NOT NULL
);

ALTER TABLE people ADD COLUMN team_id INTEGER REFERENCES teams;
ALTER TABLE people ADD COLUMN visitor INTEGER NOT NULL DEFAULT 0;

ALTER TABLE cases ADD COLUMN urgency INTEGER NOT NULL DEFAULT 2;
ALTER TABLE cases ADD COLUMN heard_at TEXT;
ALTER TABLE cases ADD COLUMN other_callers TEXT NOT NULL DEFAULT '[]';
ALTER TABLE cases ADD COLUMN team_id INTEGER REFERENCES teams;
ALTER TABLE cases ADD COLUMN team TEXT;
ALTER TABLE cases ADD COLUMN run_order INTEGER NOT NULL DEFAULT 0;
ALTER TABLE cases ADD COLUMN ending TEXT;
ALTER TABLE cases ADD COLUMN unsettled INTEGER NOT NULL DEFAULT 0;
ALTER TABLE cases ADD COLUMN rescued INTEGER NOT NULL DEFAULT 0;
ALTER TABLE cases ADD COLUMN dead INTEGER NOT NULL DEFAULT 0;
ALTER TABLE cases ADD COLUMN missing INTEGER NOT NULL DEFAULT 0;
CREATE INDEX cases_team ON cases (team_id, run_order) WHERE team_id NOT NULL;
CREATE INDEX cases_accounted ON cases (event_id) WHERE rescued OR dead OR missing;
CREATE INDEX cases_rescues_done ON cases (done_at) WHERE life_at_risk;
