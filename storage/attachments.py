"""What people attach to a report. The row comes first, and the file when its download ends."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import AMONG, Record

Kind = Literal["photo", "voice", "video", "file"]
Stage = Literal["before", "during", "after"]


class Attachment(Record):
    table = "attachments"

    kind: Kind
    channel: str
    reference: str  # what the channel fetches it by
    original_name: str = ""
    album: str | None = None
    position: int = 0  # in its album, whose parts arrive in any order
    sender: str
    received_at: datetime
    case_id: int | None = None
    stage: Stage = "before"
    state: Literal["waiting", "stored", "failed", "erased"] = "waiting"
    file: str | None = None  # relative to the photos folder, so that the data folder can move
    transcribed: bool = False  # what was heard is in its draft, beside whatever was typed

    @classmethod
    async def of_cases(cls, db: Db, case_ids: Iterable[int]) -> list[Self]:
        """In the order they were sent, with each album together."""
        found = await cls._select(
            db, f"WHERE case_id {AMONG} AND state != 'erased' ORDER BY id", list(case_ids)
        )
        first = {item.album: item.id for item in reversed(found) if item.album}
        return sorted(found, key=lambda item: (first.get(item.album or "", item.id), item.position, item.id))

    @classmethod
    async def first_in_album(cls, db: Db, sender: str, album: str) -> Self | None:
        return await cls._first(db, "WHERE album = ? AND sender = ? ORDER BY id", album, sender)

    @classmethod
    async def attach(cls, db: Db, ids: Iterable[int], case_id: int | None, stage: Stage) -> None:
        sql = f"UPDATE attachments SET case_id = ?, stage = ? WHERE id {AMONG}"
        await db.run(sql, case_id, stage, list(ids))

    @classmethod
    async def forget(cls, db: Db, ids: Iterable[int]) -> None:
        """For those that were never downloaded."""
        await db.run(f"UPDATE attachments SET state = 'erased', reference = '' WHERE id {AMONG}", list(ids))
