"""Which case a chat message was about, so that a reply to it or an edit of it finds the case."""

from storage.cases import Case
from storage.database import Db


async def note(db: Db, room: str, message_id: str, case: Case) -> None:
    await db.run("INSERT OR REPLACE INTO case_messages VALUES (?, ?, ?)", room, message_id, case.id)


async def case_of(db: Db, room: str, message_id: str | None) -> Case | None:
    """Cards that were posted before this table existed are found by their postings."""
    noted = "SELECT case_id FROM case_messages WHERE room = ? AND message_id = ?"
    posted = (
        "SELECT min(subject) FROM postings WHERE chat = ? AND message_id = ? AND view IN ('case', 'order')"
        " GROUP BY chat HAVING count(*) = 1"
    )
    case_id = await db.value(noted, room, message_id) or await db.value(posted, room, message_id)
    return await Case.find(db, case_id)
