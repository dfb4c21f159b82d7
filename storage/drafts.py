"""A form that someone is filling in, saved at every step."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel

from storage.database import Db
from storage.record import Record


class Snapshot(BaseModel):
    """The draft as it was before one input, for going back."""

    answers: dict[str, Any]
    skipped: list[str]
    guessed: list[str]


class Said(BaseModel):
    """One message that went into the draft, in case its sender edits it or takes it back."""

    message_id: str
    text: str = ""
    attachment_id: int | None = None
    pinned_at: datetime | None = None  # when it was sent, if it was a pin
    whole: int | None = None  # a checksum of the message


class Draft(Record):
    """An owner's words go to their one `active` draft. A `parked` one resumes from its buttons."""

    table = "drafts"

    owner: str  # a chat account
    chat: str
    form: str
    subject: str = ""  # what it is about, in its handler's terms
    heading: str = ""  # the same for people, such as a case number
    state: Literal["active", "parked", "submitted", "cancelled"] = "active"
    answers: dict[str, Any] = {}
    skipped: list[str] = []
    guessed: list[str] = []  # read out of a sentence, so a later sentence may overrule them
    options: dict[str, list[tuple[str, str]]] = {}  # value and label, for choices known only at the start
    focus: str | None = None  # the field being corrected
    step: int = 0
    history: list[Snapshot] = []
    said: list[Said] = []
    started_at: datetime
    touched_at: datetime
    alarmed_at: datetime | None = None  # when it first said that life is at risk
    nudged: bool = False
    case_id: int | None = None  # the case that it was handed in to
    passed: dict[str, Any] | None = None  # the answers that have already taken effect

    @property
    def is_open(self) -> bool:
        return self.state in ("active", "parked")

    @classmethod
    async def active(cls, db: Db, owner: str) -> Self | None:
        return await cls._first(db, "WHERE owner = ? AND state = 'active'", owner)

    @classmethod
    async def open_of(cls, db: Db, owner: str) -> list[Self]:
        return await cls._select(db, "WHERE owner = ? AND state IN ('active', 'parked') ORDER BY id", owner)

    @classmethod
    async def holding(
        cls, db: Db, owner: str, key: Literal["message_id", "attachment_id"], value: object
    ) -> Self | None:
        """The owner's draft that took this message or attachment."""
        said = f"SELECT json_extract(value, '$.{key}') FROM json_each(said)"
        return await cls._first(db, f"WHERE owner = ? AND ? IN ({said}) ORDER BY id DESC", owner, value)

    @classmethod
    async def park_others(cls, db: Db, owner: str, keep: int) -> None:
        sql = "UPDATE drafts SET state = 'parked' WHERE owner = ? AND state = 'active' AND id != ?"
        await db.run(sql, owner, keep)

    @classmethod
    async def forget(cls, db: Db, untouched_since: datetime) -> None:
        await db.run("DELETE FROM drafts WHERE touched_at < ?", untouched_since)
