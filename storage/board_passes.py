"""What lets a browser see the board. Only a digest of each secret is kept."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

Kind = Literal["code", "session"]


class BoardPass(Record):
    table = "board_passes"

    kind: Kind
    digest: str
    account_id: int
    expires_at: datetime

    @classmethod
    async def valid(cls, db: Db, kind: Kind, digest: str, now: datetime) -> Self | None:
        return await cls._first(db, "WHERE kind = ? AND digest = ? AND expires_at > ?", kind, digest, now)

    @classmethod
    async def forget_expired(cls, db: Db, now: datetime) -> None:
        await db.run("DELETE FROM board_passes WHERE expires_at <= ?", now)

    @classmethod
    async def revoke(cls, db: Db, person_id: int) -> None:
        theirs = "SELECT id FROM accounts WHERE person_id = ?"
        await db.run(f"DELETE FROM board_passes WHERE account_id IN ({theirs})", person_id)
