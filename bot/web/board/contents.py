"""What the board shows, as plain data. Times are seconds since 1970, and positions [longitude, latitude]."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from bot.chat import clip
from bot.eoc.callouts import roll_call
from bot.eoc.cases import lateness, wording
from bot.eoc.cases.description import what_happened
from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from bot.eoc.schedules import obligations
from bot.eoc.shelters.standing import standings
from bot.reading.folding import fold
from bot.reading.id_numbers import mask_id_numbers
from bot.reading.phones import find_phones
from bot.reading.reports.callers import without_caller
from bot.township.township import Township
from storage import plates
from storage.attachments import Attachment
from storage.cases import Caller, Case, Status, count_cases
from storage.database import Db
from storage.events import Event
from storage.log import LogLine
from storage.loss_kinds import HARMED

Json = dict[str, Any]
_NOTES = ("case.followed_up", "case.progressed", "case.finished")


def of_case(township: Township, case: Case, photos: list[int]) -> Json:
    """One case as the board shows it. It holds nothing that changes with the time alone."""
    due = None if case.hold else min(lateness.awaited(case, township).values(), default=None)
    return {
        "id": case.id,
        "number": case.number,
        "category": case.category,
        "rescue": case.life_at_risk and case.is_open,
        "urgency": int(case.urgency),
        "drill": case.drill,
        "status": case.status,
        "state": _text(wording.state(township, case)),
        "units": case.units or [township.unit_for(case.category)],
        "village": case.village,
        "address": _text(case.address, 100),
        "near": _text(case.near_address),
        "approximate": case.position_source == "approximate",
        "outside": case.outside,
        "at": None if case.latitude is None else [case.longitude, case.latitude],
        "description": _text(what_happened(case), 400),
        "instruction": _text(case.instruction, 200),
        "people": case.remaining if case.accounted_for else case.people,
        "depth": case.depth_cm,
        "reportedAt": _seconds(case.reported_at),
        "lateAt": due and _seconds(due),
        "photos": photos,
    }


async def later_of(db: Db, case: Case) -> Json:
    """What was said and shown of a case after its report. A wall shows no caller and no phone number."""
    family = await case.family(db)
    said = [line for line in await LogLine.of_cases(db, family) if line.kind in _NOTES and line.words]
    notes = []
    for line in said:
        words = mask_id_numbers(line.words)
        for caller in [Caller(name=case.caller, phone=case.caller_phone or ""), *case.other_callers]:
            words = without_caller(words, caller.name, caller.phone)
        for start, end, _ in reversed(find_phones(fold(words))):
            words = words[:start] + words[end:]
        notes.append({"at": _seconds(line.at), "words": _text(words, 400)})
    files = await Attachment.of_cases(db, family)
    return {"notes": notes, "photos": [f.id for f in files if (f.kind, f.state) == ("photo", "stored")]}


async def panels(centre: Centre) -> Json:
    event = await centre.event()
    return {
        "event": event and _event(centre, event),
        "finished": await _finished(centre, event),
        "toll": await _toll(centre, event),
        "plates": await plates.edition(centre.db),
        "rollCall": await _roll_call(centre),
        "lateReports": await _late_reports(centre),
        "shelters": [
            *await _shelters(centre, drill=False),
            *(await _shelters(centre, drill=True) if event and event.drill else []),
        ],
    }


def _event(centre: Centre, event: Event) -> Json:
    t = centre.township.t
    return {
        "name": _text(event.name),
        "level": t("board.level", hazard=t(f"hazard.{event.hazard}"), level=t(f"level.{event.level}")),
        "drill": event.drill,
        "openedAt": _seconds(event.opened_at),
    }


async def _finished(centre: Centre, event: Event | None) -> int:
    ours = (event.id, event.drill) if event else (None, False)
    return sum(
        count.cases
        for count in await count_cases(centre.db)
        if (count.event_id, count.drill) == ours and count.status in (Status.DONE, Status.CLOSED)
    )


async def _toll(centre: Centre, event: Event | None) -> list[Json]:
    """The figures of /status."""
    counts = await tallies.casualty_tally(centre.db, event.id if event else None)
    return [{"kind": kind, "people": counts[kind]} for kind in HARMED if kind in counts]


async def _roll_call(centre: Centre) -> list[Json] | None:
    """The names in each state of the current roll call, with those who need chasing first."""
    if not (roll := await roll_call.current(centre)):
        return None
    return [
        {"state": state, "names": [_text(line.person.name, 20) for line in roll.in_state(state)]}
        for state in roll_call.STATES
    ]


async def _late_reports(centre: Centre) -> list[Json]:
    """The late reports, grouped by round so that many of them still fit on the wall."""
    t, rounds = centre.township.t, defaultdict(list)
    for owed, people in await obligations.late_now(centre):
        who = t("board.owed_by", who=owed.heading, name=people[0].name) if people else owed.heading
        rounds[obligations.title(centre.township, owed), _seconds(owed.due_at)].append(_text(who))
    return [{"title": title, "dueAt": due, "who": who} for (title, due), who in rounds.items()]


async def _shelters(centre: Centre, *, drill: bool) -> list[Json]:
    return [
        {
            "name": _text(each.shelter.name),
            "state": each.state,
            "drill": drill,
            "people": each.people,
            "capacity": each.shelter.capacity,
            "crowding": each.crowding.name.lower(),
            "at": each.shelter.position and each.shelter.position[::-1],
        }
        for each in await standings(centre.db, drill=drill)
        if each.state != "closed"
    ]


def _text(written: str, most: int = 60) -> str:
    """Masks ID numbers and then shortens the text, since half a number would not be recognised."""
    return clip(mask_id_numbers(" ".join(written.split())), most)


def _seconds(moment: datetime) -> int:
    return int(moment.timestamp())
