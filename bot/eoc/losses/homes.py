"""Flooded homes, recorded door after door without a case each, and their relief."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Final, Literal

from bot.eoc import reminding
from bot.eoc.centre import Centre
from bot.eoc.registers import entries
from bot.eoc.registers.houses import house_of
from bot.eoc.registers.names import spelling
from bot.eoc.rights import DESK, ROSTER, STAFF, Right, require
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event
from storage.loss_kinds import HOMES
from storage.people import Person

HOME: Final = "flooded_home"  # the form
SURVEYORS: Right = lambda person, township: (  # noqa: E731
    STAFF(person, township) or (ROSTER(person, township) and person.village is not None)
)
State = Literal["double", "due", "approved", "paid", "shallow", "unpriced"]
Step = Literal["approve", "pay", "unapprove", "unpay", "separate"]
_TAKEN_FROM: dict[Step, tuple[State, ...]] = {
    "approve": ("due",),
    "pay": ("approved",),
    "unapprove": ("approved",),
    "unpay": ("paid",),
    "separate": ("double",),
}
_DECIDED = ("amount", "paid_on", "separate")  # answers that only `take` changes


@dataclass(frozen=True)
class Home:
    entry: Entry
    due: int | None  # by the township's settings
    doubles: list[Entry]  # other claims for its house or its ID number
    has_settings: bool

    @property
    def state(self) -> State:
        if "paid_on" in self.entry.answers:
            return "paid"
        if self.doubles:
            return "double"
        if "amount" in self.entry.answers:
            return "approved"
        return "due" if self.due else "shallow" if self.has_settings else "unpriced"

    @property
    def amount(self) -> int:
        """Once approved it stays, whatever becomes of the settings."""
        return int(self.entry.answers.get("amount") or self.due or 0)

    def allows(self, step: Step) -> bool:
        return self.state in _TAKEN_FROM[step]


async def event_in_hand(centre: Centre) -> Event | None:
    """The open one, or else the last real one, since homes are surveyed after the centre closes."""
    real = (event for event in reversed(await Event.every(centre.db)) if not event.drill)
    return await centre.event() or next(real, None)


async def reviewed(centre: Centre, event_id: int | None) -> list[Home]:
    """A claim is doubled by another here, or by a home in a case's damage register."""
    listed, relief = await Entry.of(centre.db, HOME, event_id), centre.township.config.relief
    damaged = [
        each for each in await Entry.of(centre.db, "damage", event_id) if each.answers["kind"] in HOMES
    ]
    marks = {entry.id: _marks(centre, entry.answers) for entry in (*listed, *damaged)}
    claims = defaultdict(list)
    for entry in (*listed, *damaged):
        for mark in marks[entry.id]:
            claims[mark].append(entry)
    return [
        Home(
            entry,
            relief.amount_for(entry.answers["depth_cm"]),
            [
                *{
                    other.id: other
                    for mark in marks[entry.id]
                    for other in claims[mark]
                    if other is not entry
                }.values()
            ],
            bool(relief.flood),
        )
        for entry in listed
    ]


def door(centre: Centre, answers: dict[str, Any]) -> str:
    address = answers.get("address", "")
    return house_of(address, centre.township) or (address and answers.get("village", "") + spelling(address))


def _marks(centre: Centre, answers: dict[str, Any]) -> list[str]:
    """Two households may share a door, but not an ID number."""
    return list(
        filter(None, ["" if answers.get("separate") else door(centre, answers), answers.get("id_number")])
    )


async def record(
    centre: Centre, actor: Person, event_id: int | None, answers: dict[str, Any], known: Entry | None = None
) -> Entry:
    """Adds a home, or brings up to date the one that the same visit has `known` so far."""
    require(SURVEYORS, actor, centre.township)
    if await reminding.drill_is_over(centre, event_id):
        raise Problem("register.drill_over")
    if not known:
        entry = Entry(form=HOME, event_id=event_id, answers=answers, author_id=actor.id, made_at=centre.now)
        await entries.add(centre, actor, entry)
        return entry
    if (merged := known.answers | answers) != known.answers:
        before = known.model_copy()
        await entries.correct(centre, actor, known, merged)
        check_change(centre, actor, known, before)
    return known


def check_change(centre: Centre, actor: Person, entry: Entry, before: Entry | None) -> None:
    """What was approved stays as it was approved. The desk may still fill in who is to be paid."""
    was = before.answers if before else {}
    changed = {key for key in {*was, *entry.answers} if was.get(key) != entry.answers.get(key)} - {"photos"}
    if changed & {*_DECIDED}:
        raise Problem("homes.by_its_buttons")
    grounds_changed = entry.voided or changed & {"address", "depth_cm"}
    if "amount" in was and (grounds_changed or (changed and not DESK(actor, centre.township))):
        raise Problem("homes.is_approved")


async def take(centre: Centre, actor: Person, homes: list[Home], step: Step) -> None:
    """The desk's step, for one home or a batch."""
    require(DESK, actor, centre.township)
    today = centre.township.local(centre.now).date().isoformat()
    for home in homes:
        if not home.allows(step):
            raise Problem("homes.changed")
        if await reminding.drill_is_over(centre, home.entry.event_id):
            raise Problem("register.drill_over")
        if step == "separate" and home.entry.answers.get("separate"):
            raise Problem("homes.same_number")
        changes: dict[Step, dict[str, Any]] = {
            "approve": {"amount": home.due},
            "pay": {"paid_on": today},
            "unapprove": {"amount": None},
            "unpay": {"paid_on": None},
            "separate": {"separate": True},
        }
        answers = {
            key: each for key, each in (home.entry.answers | changes[step]).items() if each is not None
        }
        await entries.correct(centre, actor, home.entry, answers)
