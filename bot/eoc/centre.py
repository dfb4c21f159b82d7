"""What every rule works with: one transaction, one moment, one township."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime
from typing import Protocol

from bot.township.township import Township
from storage.cases import Case
from storage.database import Database, Db
from storage.events import Event
from storage.jobs import Job
from storage.kinds import LogKind
from storage.log import LogLine
from storage.people import Person


class InAnEvent(Protocol):
    @property
    def event_id(self) -> int | None: ...


class Centre:
    def __init__(self, db: Db, now: datetime, township: Township) -> None:
        self.db, self.now, self.township = db, now, township

    async def event(self) -> Event | None:
        return await Event.current(self.db)

    async def in_drill(self) -> bool:
        event = await self.event()
        return bool(event and event.drill)

    async def log(
        self,
        kind: LogKind,
        actor: Person | None,
        about: InAnEvent | None = None,
        /,
        words: str = "",
        **facts: object,
    ) -> LogLine:
        """`log.<kind>` in locales words the line from its facts. It joins the event of what it is `about`."""
        case, event = about if isinstance(about, Case) else None, None if about else await self.event()
        line = LogLine(
            at=self.now,
            kind=kind,
            actor_id=actor.id if actor else None,
            actor=actor.name if actor else "",
            event_id=about.event_id if about else event.id if event else None,
            case_id=case.id if case else None,
            facts=({"number": case.number} if case else {}) | facts,
            words=words,
        )
        self.db.unheard.append(await line.add(self.db))
        return line

    async def tell_later(self) -> None:
        """Leaves what was logged so far to a job, in which the running bot's listeners will hear it."""
        if line_ids := [line.id for line in self.db.unheard]:
            self.db.unheard.clear()
            await Job(kind="tell", details={"line_ids": line_ids}, not_before=self.now).add(self.db)


@asynccontextmanager
async def outside_the_bot(database: Database, now: datetime, township: Township) -> AsyncIterator[Centre]:
    """A transaction for a process that has no listeners, such as a command. The bot hears of it later."""
    async with database.transaction() as db:
        centre = Centre(db, now, township)
        yield centre
        await centre.tell_later()
