"""An event's casualties and damage. Every total, in the chat or on paper, comes from here.

A total that nobody reported is absent, not zero. One that was reported and has since gone is zero.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from bot.eoc.evacuation import evacuations
from storage import losses
from storage.cases import UNCOUNTED, Case, count_cases
from storage.categories import Category
from storage.database import Db
from storage.entries import Entry
from storage.loss_kinds import DAMAGE_KINDS, FARM_FIGURES, STATES

_ROADS = (Category.ROAD, Category.BRIDGE)


@dataclass(frozen=True)
class Loss:
    kind: str  # one of STATES or DAMAGE_KINDS
    count: int
    case: Case  # after any merge
    entry: Entry | None = None  # none: only the case itself tells of it

    @property
    def answers(self) -> dict[str, Any]:
        return self.entry.answers if self.entry else {}

    @property
    def village(self) -> str | None:
        return self.answers.get("village") or self.case.village


async def registered(db: Db, event_id: int | None) -> list[Loss]:
    """Each person in the casualty register, as they are now."""
    return [loss_in(entry, case) for entry, case in await losses.standing(db, "casualty", event_id)]


async def casualties(db: Db, event_id: int | None) -> list[Loss]:
    """Those registered, and as trapped, whoever an open rescue tells of beyond them."""
    people = await registered(db, event_id)
    known = Counter(person.case.id for person in people)
    rescues = await losses.open_rescues(db, event_id)
    return people + [loss for case in rescues for loss in _unregistered(case, known[case.id])]


async def casualties_of(db: Db, case: Case) -> list[Loss]:
    """The same for one case, with the cases merged into it."""
    entries = await Entry.of_cases(db, "casualty", await case.family(db))
    return [*(loss_in(entry, case) for entry in entries), *_unregistered(case, len(entries))]


async def damage(db: Db, event_id: int | None) -> list[Loss]:
    """What is registered, and one road for each road or bridge case that has none registered."""
    found = [loss_in(entry, case) for entry, case in await losses.standing(db, "damage", event_id)]
    detailed = {loss.case.id for loss in found if loss.kind == "roads"}
    roads = await losses.counted_cases(db, event_id, _ROADS)
    return found + [Loss("roads", 1, case) for case in roads if case.id not in detailed]


def tally(found: Iterable[Loss]) -> dict[str, int]:
    counts = Counter[str]()
    for loss in found:
        counts[loss.kind] += loss.count
    return {kind: counts[kind] for kind in (*STATES, *DAMAGE_KINDS) if kind in counts}


async def casualty_tally(db: Db, event_id: int | None) -> dict[str, int]:
    """`tally` of `casualties`, without reading every rescue. Outside an event, only of open cases."""
    people = [person for person in await registered(db, event_id) if event_id or person.case.is_open]
    known, cases = (
        Counter(person.case.id for person in people),
        {person.case.id: person.case for person in people},
    )
    named = sum(
        min(known[c.id], c.people or 1)
        for c in cases.values()
        if c.life_at_risk and c.is_open and c.event_id == event_id
    )
    return _plus(tally(people), "trapped", await losses.people_in_open_rescues(db, event_id) - named)


async def damage_tally(db: Db, event_id: int | None) -> dict[str, int]:
    """`tally` of `damage`, without reading every road case."""
    found = [loss_in(entry, case) for entry, case in await losses.standing(db, "damage", event_id)]
    detailed = {loss.case.id for loss in found if loss.kind == "roads" and loss.case.category in _ROADS}
    counts = [count for count in await count_cases(db) if count.event_id == event_id]
    roads = sum(count.cases for count in counts if count.category in _ROADS and count.status not in UNCOUNTED)
    return _plus(tally(found), "roads", roads - len(detailed))


def _plus(counts: dict[str, int], kind: str, more: int) -> dict[str, int]:
    return counts | {kind: counts.get(kind, 0) + more} if more > 0 else counts


async def farm_totals(db: Db, event_id: int | None) -> dict[str, float]:
    """Hectares, and 萬元."""
    totals: dict[str, float] = {}
    for entry in await Entry.ever_made(db, "farm_loss", event_id):
        for key in entry.answers.keys() & FARM_FIGURES:
            totals[key] = round(totals.get(key, 0) + (0 if entry.voided else entry.answers[key]), 4)
    return totals


async def totals(db: Db, event_id: int | None) -> dict[str, float]:
    """Casualties, damage, farm losses and evacuations."""
    return {
        **dict.fromkeys(await _ever_reported(db, event_id), 0),
        **tally([*await casualties(db, event_id), *await damage(db, event_id)]),
        **await farm_totals(db, event_id),
        **await evacuations.totals(db, event_id),
    }


def loss_in(entry: Entry, case: Case) -> Loss:
    """Of the casualty register or the damage register."""
    answers = entry.answers
    return Loss(answers.get("state") or answers["kind"], answers.get("households", 1), case, entry)


def _unregistered(case: Case, known: int) -> list[Loss]:
    """A rescue with no head count is one person."""
    waiting = (case.people or 1) - known if case.life_at_risk and case.is_open else 0
    return [Loss("trapped", waiting, case)] if waiting > 0 else []


async def _ever_reported(db: Db, event_id: int | None) -> set[str]:
    kinds = await losses.ever_answered(db, "casualty", event_id, "state")
    kinds |= await losses.ever_answered(db, "damage", event_id, "kind")
    counts = [count for count in await count_cases(db) if count.event_id == event_id]
    if any(count.life_at_risk for count in counts):
        kinds.add("trapped")
    if any(count.category in _ROADS for count in counts):
        kinds.add("roads")
    return kinds
