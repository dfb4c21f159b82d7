-- One alert can say different things of different villages.
ALTER TABLE alerts ADD COLUMN other_parts TEXT NOT NULL DEFAULT '[]';
ALTER TABLE alerts ADD COLUMN red_areas TEXT NOT NULL DEFAULT '[]';
