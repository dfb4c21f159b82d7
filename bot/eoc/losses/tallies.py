"""An event's casualties and damage. Every total, in the chat or on paper, comes from here.

`present_totals` is how things stand now, and `event_totals` is the event in all. They differ in `NOW_ONLY`.
A total that nobody reported is absent, not zero. One that was reported and has since gone is zero.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bot.eoc.evacuation import evacuations
from bot.eoc.shelters.occupancy import occupancy_of
from storage import case_tallies, losses
from storage.cases import UNCOUNTED, Case, Ending, count_cases
from storage.categories import EMIC_TYPES, Category
from storage.database import Db
from storage.entries import Entry
from storage.events import Event
from storage.loss_kinds import DAMAGE_KINDS, FARM_FIGURES, HARMED, STATES, WERE_TRAPPED
from storage.shelters import Opening

TOLL = ("dead", "missing", "seriously_injured", "lightly_injured")
NOW_ONLY = ("trapped", "sheltered")  # they fall as people are brought out, and go home
PLACES = {Category.FLOOD: "flooded", Category.TREE: "trees", Category.SIGNBOARD: "signboards"}
_ROADS = (Category.ROAD, Category.BRIDGE)
_LOST = ("dead", "missing")
Scope = Callable[[Case], bool]  # which cases a toll is of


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

    @property
    def in_head_count(self) -> bool:
        """Whether this is one of the people that the case was reported with, rather than a passer-by."""
        return bool(self.answers.get("among_trapped", self.kind in WERE_TRAPPED))


async def registered(db: Db, event_id: int | None) -> list[Loss]:
    """Each person in the casualty register, as they are now."""
    return [loss_in(entry, case) for entry, case in await losses.standing(db, "casualty", event_id)]


async def casualties(db: Db, event_id: int | None) -> list[Loss]:
    """Those registered, and whoever a rescue tells of beyond them."""
    people = await registered(db, event_id)
    rescues = [*await losses.open_rescues(db, event_id), *await losses.partly_accounted_for(db, event_id)]
    return people + _unregistered_in(rescues, people)


async def scope_of(db: Db, event_id: int | None) -> Scope:
    """The cases in the toll that is shown during an event, or with None while the centre is closed.

    The last real event's toll stands until the next opens, with every case that has been open since.
    """
    if event_id:
        return lambda case: case.event_id == event_id
    last = await Event.latest_real(db)

    def counts(case: Case) -> bool:
        if not (last and last.closed_at) or case.is_open or case.event_id == last.id:
            return not case.drill
        return not case.drill and (case.done_at or case.received_at) >= last.closed_at

    return counts


async def casualties_among(db: Db, scope: Scope) -> list[Loss]:
    """`casualties` of real cases, whatever their event."""
    events = await losses.events_with_people(db)
    return [loss for event_id in events for loss in await casualties(db, event_id) if scope(loss.case)]


async def casualties_of(db: Db, case: Case) -> list[Loss]:
    """The same for one case, with the cases merged into it."""
    entries = await Entry.of_cases(db, "casualty", await case.family(db))
    people = [loss_in(entry, case) for entry in entries]
    return people + _unregistered(case, people)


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
    """`tally` of `casualties`, without reading every rescue. With None, of the closed centre's `scope_of`."""
    if not event_id:
        return tally(await casualties_among(db, await scope_of(db, None)))
    people = await registered(db, event_id)
    told_of = [person.case for person in people if person.case.event_id == event_id]
    told_of += await losses.partly_accounted_for(db, event_id)
    others = await losses.people_in_open_rescues(db, event_id, besides=[case.id for case in told_of])
    return _plus(tally(people + _unregistered_in(told_of, people)), "trapped", others)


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


async def present_totals(db: Db, event_id: int | None) -> dict[str, float]:
    """Every line of 災情統計 as it stands: `trapped` are still waiting, and `sheltered` are still there."""
    return await totals(db, event_id) | await _of_cases(db, event_id) | await _in_shelters(db, event_id)


async def event_totals(db: Db, event_id: int | None) -> dict[str, float]:
    """The same lines for the event in all: everyone who was ever `trapped` or `sheltered`.

    It adds `rescued`, who were trapped and are out alive, and `trapped_now` and `sheltered_now`.
    """
    now = await present_totals(db, event_id)
    in_all = now | {f"{kind}_now": now[kind] for kind in NOW_ONLY if kind in now}
    if "trapped" in now:
        rescued, lost = await _brought_out(db, event_id)
        in_all |= {"trapped": now["trapped"] + rescued + lost, "rescued": rescued}
    if openings := await _sheltering(db, event_id):
        in_all["sheltered"] = sum([(await occupancy_of(db, each)).arrived() for each in openings])
    return in_all


def differences(reported: Mapping[str, Any], counted: Mapping[str, Any]) -> dict[str, float]:
    """The counted figure, for each line where a person reported another.

    Casualties that nobody registered are zero. Other lines that the bot knows nothing of are theirs to give.
    """
    known = dict.fromkeys(HARMED, 0) | dict(counted)
    return {kind: known[kind] for kind in reported if kind in known and reported[kind] != known[kind]}


def toll_differences(
    reported: Mapping[str, Any], counted: Mapping[str, Any], kinds: Iterable[str] = HARMED
) -> dict[str, float]:
    """The same for a toll that is given whole, so that a kind left out of it is nobody."""
    return differences({kind: reported.get(kind, 0) for kind in kinds}, counted)


def unnamed(case: Case, people: Iterable[Loss]) -> int:
    """How many of a rescue's head count are not in the register. With no head count, it is one person."""
    return max(0, (case.people or 1) - _named(people)[case.id]) if case.life_at_risk else 0


def place_kind(case: Case) -> str | None:
    """Which of `PLACES` a case counts as. People trapped by a flood are in a flooded place."""
    causes = [kind for kind in PLACES if EMIC_TYPES[kind] == case.emic_type]
    return PLACES.get(causes[0] if causes and case.category == Category.TRAPPED else case.category)


async def _of_cases(db: Db, event_id: int | None) -> dict[str, float]:
    if not (event := await Event.find(db, event_id)):
        return {}
    kinds = await case_tallies.by_category(db, event)
    figures: dict[str, float] = {
        "cases": sum(each.cases for each in kinds),
        "open_cases": sum(each.still_open for each in kinds),
    }
    for category, line in PLACES.items():
        own = [each.cases for each in kinds if each.category == category]
        if (rescues := await case_tallies.trapped_by(db, event, category)) or own:
            figures[line] = sum(own) + rescues
    if crews := [each.crew for each in kinds if each.crew is not None]:
        figures["personnel"] = sum(crews)
    if vehicles := [each.vehicles for each in kinds if each.vehicles is not None]:
        figures["vehicle_trips"] = sum(vehicles)
    return figures


async def _sheltering(db: Db, event_id: int | None) -> list[Opening]:
    """The event's own shelters and, until it closes, any that is still open from an earlier event."""
    event, own = await Event.find(db, event_id), await Opening.of_event(db, event_id)
    running = await Opening.running(db) if event and not event.closed_at else []
    return own + [each for each in running if event and each.drill == event.drill and each not in own]


async def _in_shelters(db: Db, event_id: int | None) -> dict[str, float]:
    openings = await _sheltering(db, event_id)
    present = [(await occupancy_of(db, each)).present.total for each in openings if each.state != "closed"]
    return {"sheltered": sum(present)} if openings else {}


async def _brought_out(db: Db, event_id: int | None) -> tuple[int, int]:
    """Of those whom rescues were sent for: how many are out alive, and how many are dead or missing.

    If all were said to be out, so is whoever is not registered, except as many as were said to have died.
    """
    people, rescued, lost = _by_case(await registered(db, event_id)), 0, 0
    for case in await losses.rescues(db, event_id):
        theirs = people[case.id]
        states = [each.kind for each in theirs if each.in_head_count]
        gone = sum(state in _LOST for state in states)
        gone += sum(each.kind in _LOST for each in _unregistered(case, theirs))
        out = sum(state not in (*_LOST, "trapped") for state in states)
        if case.is_open or case.ending not in (None, Ending.RESCUED):
            out = max(out, case.rescued)
        elif others := unnamed(case, theirs):
            dead = sum(each.kind == "dead" for each in theirs)
            feared = min(others, max(0, (await losses.told_of(db, case)).get("dead", 0) - dead))
            out, gone = out + others - feared, gone + feared
        rescued, lost = rescued + out, lost + gone
    return rescued, lost


def _by_case(people: Iterable[Loss]) -> defaultdict[int, list[Loss]]:
    found = defaultdict(list)
    for person in people:
        found[person.case.id].append(person)
    return found


def _named(people: Iterable[Loss]) -> Counter[int]:
    """By case, how many of its head count are in the register."""
    return Counter(person.case.id for person in people if person.entry and person.in_head_count)


def loss_in(entry: Entry, case: Case) -> Loss:
    """Of the casualty register or the damage register."""
    answers = entry.answers
    return Loss(answers.get("state") or answers["kind"], answers.get("households", 1), case, entry)


def _unregistered_in(cases: Iterable[Case], people: list[Loss]) -> list[Loss]:
    theirs, each_once = _by_case(people), {case.id: case for case in cases}
    return [loss for case in each_once.values() for loss in _unregistered(case, theirs[case.id])]


def _unregistered(case: Case, people: list[Loss]) -> list[Loss]:
    """The dead and missing that its ending tells of, and whoever is still trapped, beyond its `people`."""
    if case.status in UNCOUNTED:
        return []
    states = Counter(person.kind for person in people)
    lost = [Loss(kind, 1, case) for kind in _LOST for _ in range(getattr(case, kind) - states[kind])]
    if not (case.life_at_risk and case.is_open):
        return lost
    named = [person.kind for person in people if person.in_head_count]
    named_out = sum(kind not in (*_LOST, "trapped") for kind in named)
    known = len(named) + len(lost) + max(0, case.rescued - named_out)
    waiting = case.accounted_for + case.remaining - known
    return [*lost, Loss("trapped", waiting, case)] if waiting > 0 else lost


async def _ever_reported(db: Db, event_id: int | None) -> set[str]:
    kinds = await losses.ever_answered(db, "casualty", event_id, "state")
    kinds |= await losses.ever_answered(db, "damage", event_id, "kind")
    counts = [count for count in await count_cases(db) if count.event_id == event_id]
    if any(count.life_at_risk for count in counts):
        kinds.add("trapped")
    if any(count.category in _ROADS for count in counts):
        kinds.add("roads")
    return kinds
