ALTER TABLE drafts ADD COLUMN passed TEXT;

-- 待確認. What was said stays in the draft, whose id is also the item's.
CREATE TABLE unconfirmed (
    id INTEGER PRIMARY KEY REFERENCES drafts ON DELETE CASCADE,
    origin TEXT NOT NULL,
    danger INTEGER NOT NULL,
    dispatch_at TEXT,
    raised_at TEXT NOT NULL,
    outcome TEXT,
    settled_by TEXT NOT NULL
);
CREATE INDEX unconfirmed_open ON unconfirmed (danger DESC, id) WHERE outcome IS NULL;
CREATE INDEX drafts_latest ON drafts (owner, touched_at);
CREATE INDEX drafts_case ON drafts (case_id) WHERE case_id IS NOT NULL;

ALTER TABLE cases ADD COLUMN position_source TEXT NOT NULL DEFAULT '';
ALTER TABLE cases ADD COLUMN near_address TEXT NOT NULL DEFAULT '';
UPDATE cases SET position_source = 'pin' WHERE latitude IS NOT NULL;
