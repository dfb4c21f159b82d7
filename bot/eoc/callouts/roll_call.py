"""How a callout stands now, person by person."""

from dataclasses import dataclass
from typing import Literal, get_args

from bot.eoc.callouts import calling
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from storage.callouts import Call, Callout
from storage.people import Person

# Unreachable: silent, and has never joined or has blocked the bot. Worded by `roll_call.state.<state>`.
State = Literal["unreachable", "silent", "declined", "acknowledged", "arrived"]
STATES: tuple[State, ...] = get_args(State)


@dataclass(frozen=True)
class RollEntry:
    call: Call
    person: Person
    state: State
    substitute: Person | None


@dataclass(frozen=True)
class RollCall:
    callout: Callout
    lines: list[RollEntry]

    def in_state(self, *states: State) -> list[RollEntry]:
        return [line for line in self.lines if line.state in states]

    @property
    def counts(self) -> dict[State, int]:
        return {state: len(self.in_state(state)) for state in STATES}


async def of(centre: Centre, callout: Callout) -> RollCall:
    """Without those who were released, or have left the roster."""
    calls = await Call.standing(centre.db, callout.id)
    people = {
        p.id: p for p in await Person.among(centre.db, [call.person_id for call in calls]) if not p.removed
    }
    reached = await staffing.addresses(centre, people.values())
    lines = [
        RollEntry(
            call, person, _state(call, reachable=person.id in reached), people.get(call.substitute_id or 0)
        )
        for call in calls
        if (person := people.get(call.person_id))
    ]
    return RollCall(callout, lines)


async def current(centre: Centre) -> RollCall | None:
    """That of the open event's activation."""
    event = await centre.event()
    callout = event and await Callout.about(centre.db, calling.ACTIVATION, event.id)
    return await of(centre, callout) if callout else None


def _state(call: Call, *, reachable: bool) -> State:
    if call.arrived_at and call.answer == "acknowledged":
        return "arrived"
    return call.answer or ("silent" if reachable else "unreachable")
