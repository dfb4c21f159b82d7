-- The rows of EMIC's feed that were ours. What they say is kept only in drafts and cases, which are purged.
CREATE TABLE emic_rows (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    number TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    checksum INTEGER NOT NULL,
    alarmed INTEGER NOT NULL,
    draft_id INTEGER REFERENCES drafts ON DELETE SET NULL,
    case_id INTEGER REFERENCES cases
);
CREATE INDEX emic_rows_draft ON emic_rows (draft_id) WHERE draft_id IS NOT NULL;
CREATE INDEX cases_emic ON cases (emic_number) WHERE emic_number != '';

ALTER TABLE attachments ADD COLUMN transcribed INTEGER NOT NULL DEFAULT 0;
