"""How many people are in a shelter, worked out afresh from its households and its head counts.

A head count is of everyone there, registered or not. So a household that it included adds nobody when it
is registered later, and one that it found gone takes nobody away when it is checked out later.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from storage.database import Db
from storage.entries import Entry
from storage.shelters import Opening

HOUSEHOLD, PART_LEFT, HEAD_COUNT = "household", "part_left", "head_count"  # forms


class Heads(NamedTuple):
    """The last three are among the men and women, not on top of them."""

    men: int = 0
    women: int = 0
    seniors: int = 0
    children: int = 0
    special_care: int = 0

    @property
    def total(self) -> int:
        return self.men + self.women


class Movement(NamedTuple):
    at: datetime
    kind: Literal["arrived", "counted", "part_left", "left", "closed"]
    answers: dict[str, Any]


@dataclass
class Occupancy:
    households: int = 0  # registered, and still there
    changes: list[tuple[datetime, int]] = field(default_factory=list)  # each rise or fall in the total
    peak: int = 0
    _registered: dict[str, int] = field(default_factory=lambda: Heads()._asdict())
    _gap: dict[str, int] = field(default_factory=lambda: Heads()._asdict())  # counted, less registered

    @property
    def present(self) -> Heads:
        men, women, *among = (self._registered[key] + self._gap[key] for key in Heads._fields)
        return Heads(men, women, *(min(some, men + women) for some in among))

    @property
    def unregistered(self) -> int:
        """Counted, but in no household."""
        return max(0, self._gap["men"]) + max(0, self._gap["women"])

    @property
    def unaccounted(self) -> int:
        """Still registered, but gone by the last count."""
        return max(0, -self._gap["men"] - self._gap["women"])

    def arrived(self, since: datetime | None = None) -> int:
        return sum(change for at, change in self.changes if change > 0 and not (since and at <= since))

    def left(self, since: datetime | None = None) -> int:
        return sum(-change for at, change in self.changes if change < 0 and not (since and at <= since))

    def take(self, step: Movement) -> None:
        before = self.present.total
        for key in Heads._fields:
            self._apply(step, key)
        self.households += {"arrived": 1, "left": -1, "closed": -self.households}.get(step.kind, 0)
        after = self.present.total
        self.changes.append((step.at, after - before))
        self.peak = max(self.peak, after)

    def _apply(self, step: Movement, key: str) -> None:
        heads, gap = step.answers.get(key, 0), self._gap[key]
        if step.kind == "arrived":
            self._registered[key] += heads
            if step.answers.get("counted"):
                self._gap[key] -= min(heads, max(0, gap))
        elif step.kind in ("part_left", "left"):
            self._registered[key] -= heads
            self._gap[key] += min(heads, max(0, -gap))
        elif step.kind == "closed":
            self._registered[key] = self._gap[key] = 0
        elif key in step.answers:
            self._gap[key] = heads - self._registered[key]


def replay(steps: Iterable[Movement]) -> Occupancy:
    occupancy = Occupancy()
    for step in sorted(steps, key=lambda step: step.at):
        occupancy.take(step)
        if step.kind == "closed":
            break
    return occupancy


async def occupancy_of(db: Db, opening: Opening) -> Occupancy:
    subject = [str(opening.id)]
    households = await Entry.about(db, HOUSEHOLD, subject)
    parts = await parts_that_left(db, households)
    steps = [step for each in households for step in stay(each, parts[each.id])]
    steps += [
        Movement(each.made_at, "counted", each.answers) for each in await Entry.about(db, HEAD_COUNT, subject)
    ]
    if opening.closed_at:
        steps.append(Movement(opening.closed_at, "closed", {}))
    return replay(steps)


async def parts_that_left(db: Db, households: list[Entry]) -> dict[int, list[Entry]]:
    """By the household's id."""
    parts: dict[int, list[Entry]] = {each.id: [] for each in households}
    for part in await Entry.about(db, PART_LEFT, [str(each.id) for each in households]):
        parts[int(part.subject)].append(part)
    return parts


def stay(household: Entry, parts: list[Entry]) -> Iterator[Movement]:
    """Nobody leaves before arriving, nor more than came, however the household was corrected since."""
    arrived = datetime.fromisoformat(household.answers["arrived_at"])
    yield Movement(arrived, "arrived", household.answers)
    here = {key: household.answers.get(key, 0) for key in Heads._fields}
    for entry in (*parts, household):
        if left := entry.answers.get("left_at"):
            going = {key: min(here[key], entry.answers.get(key, 0)) for key in here}
            here = {key: here[key] - going[key] for key in here}
            at = max(arrived, datetime.fromisoformat(left))
            yield Movement(at, "left" if entry is household else "part_left", going)


def staying(household: Entry, parts: list[Entry]) -> Heads:
    """Below zero if more are said to have left than came."""
    return Heads(
        *(household.answers.get(key, 0) - sum(p.answers.get(key, 0) for p in parts) for key in Heads._fields)
    )


def balanced(previous: int, arrived: int, left: int, present: int) -> tuple[int, int]:
    """Arrivals and departures that add up, when a correction has changed the past since the last report."""
    unexplained = present - (previous + arrived - left)
    return arrived + max(0, unexplained), left + max(0, -unexplained)
