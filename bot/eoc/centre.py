"""What every rule works with: one transaction, one moment, one township."""

from datetime import datetime
from typing import Protocol

from bot.township.township import Township
from storage.cases import Case
from storage.database import Db
from storage.events import Event
from storage.kinds import LogKind
from storage.log import LogLine
from storage.people import Person


class InAnEvent(Protocol):
    @property
    def event_id(self) -> int | None: ...


class Centre:
    def __init__(self, db: Db, now: datetime, township: Township) -> None:
        self.db, self.now, self.township = db, now, township
        self.pending_log_lines: list[LogLine] = []  # logged here, and not yet told to anyone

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
        self.pending_log_lines.append(await line.add(self.db))
        return line
