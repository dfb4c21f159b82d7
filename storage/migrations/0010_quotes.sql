-- Which case a chat message was about, so that a reply to it or an edit of it finds the case.
CREATE TABLE case_messages (
    room TEXT NOT NULL,
    message_id TEXT NOT NULL,
    case_id INTEGER NOT NULL REFERENCES cases,
    PRIMARY KEY (room, message_id)
) WITHOUT ROWID;
