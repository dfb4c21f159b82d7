"""How far the trainee has come, read from the database and not from what the page remembers."""

from dataclasses import dataclass
from typing import Self

from bot.demo.cast import CAST
from bot.demo.room import Room
from storage.cases import UNCOUNTED, Case, Status
from storage.drafts import Draft
from storage.log import LogLine


@dataclass(frozen=True)
class Progress:
    cases: list[Case]  # without the rejected and the merged
    happened: set[str]  # the kinds of line in the log
    drafts: dict[str, Draft]  # what each part is filling in
    clock_moved: bool
    storm_raging: bool
    storm_over: bool

    @classmethod
    async def of(cls, room: Room) -> Self:
        async with room.office.database.snapshot() as db:
            return cls(
                cases=[case for case in await Case.every(db) if case.status not in UNCOUNTED],
                happened={line.kind for line in await LogLine.every(db)},
                drafts={part.key: draft for part in CAST if (draft := await Draft.active(db, part.address))},
                clock_moved=bool(room.skipped),
                storm_raging=room.storm.raging,
                storm_over=room.storm.reported > 0 and not room.storm.raging,
            )

    @property
    def routine(self) -> Case | None:
        return self._furthest(life_at_risk=False)

    @property
    def rescue(self) -> Case | None:
        return self._furthest(life_at_risk=True)

    def filling(self, form: str) -> str | None:
        """The part who last touched such a form."""
        parts = [key for key, draft in self.drafts.items() if draft.form == form]
        return max(parts, key=lambda key: self.drafts[key].touched_at, default=None)

    def lacking(self, form: str, field: str) -> str | None:
        """The same, while their form has no answer for the field."""
        part = self.filling(form)
        return part if part and field not in self.drafts[part].answers else None

    def _furthest(self, *, life_at_risk: bool) -> Case | None:
        """Of equals the newest, since the page points at the newest button."""
        cases = [case for case in self.cases if case.life_at_risk == life_at_risk]
        return max(cases, key=lambda case: (_stage(case), bool(case.decided_at), case.id), default=None)


def reached(case: Case | None, status: Status) -> bool:
    return case is not None and _stage(case) >= list(Status).index(status)


def crew_of(case: Case | None) -> str | None:
    """None for a unit that nobody in the cast belongs to."""
    return next((part.key for part in CAST if case and part.unit and part.unit == case.unit), None)


def _stage(case: Case) -> int:
    return list(Status).index(case.status)
