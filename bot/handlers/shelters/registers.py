"""Who is in a shelter: its households, its head counts and its staff."""

from functools import partial

from bot.chat import Button, lines, press
from bot.eoc.rights import DESK
from bot.eoc.shelters import openings
from bot.eoc.shelters.occupancy import PART_LEFT, occupancy_of, staying
from bot.eoc.shelters.standing import standing_of
from bot.flows.forms.shelters import HEAD_COUNT, HOUSEHOLD, SHELTER_STAFF
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.handlers.registers import showing, writing
from bot.handlers.registers.register import Register, changeable
from bot.handlers.registers.subjects import About, Subject, id_in
from bot.handlers.shelters import text as shelter_text
from bot.problem import Problem
from storage.entries import Entry
from storage.people import Person
from storage.shelters import Opening, Shelter

_OFFERED = 30
_WAYS_OUT = ("self", "transport")


async def _find(context: Context, key: str) -> Subject:
    opening = await Opening.get(context.db, id_in(key))
    return Subject(
        str(opening.id),
        opening.event_id,
        opening.drill,
        name=shelter_text.short_name(await Shelter.get(context.db, opening.shelter_id)),
        keepers=await openings.keepers(context, opening),
        home=shelter_text.to_panel(context, opening, context.t("shelter.button.back")),
    )


async def _running(turn: Turn) -> dict[str, str]:
    choices = {}
    for opening in (await Opening.running(turn.db))[:_OFFERED]:
        name = shelter_text.short_name(await Shelter.get(turn.db, opening.shelter_id))
        choices[str(opening.id)] = (turn.t("chat.drill") if opening.drill else "") + name
    return choices


SHELTER = About("shelter", _find, _running)
# The desk may use these anywhere; a manager and signed-in staff, at their own shelter.
shelter_register = partial(Register, about=SHELTER, writers=DESK, readers=DESK)


async def opening_of(context: Context, key: str) -> Opening:
    return await Opening.get(context.db, int(key))


def label_of(person: Person) -> str:
    post = person.unit or person.village
    return f"{person.name}（{post}）" if post else person.name


async def _still_running(context: Context, subject: Subject) -> None:
    if (await opening_of(context, subject.key)).state == "closed":
        raise Problem("shelter.is_closed")


async def _check_stay(turn: Turn, entry: Entry) -> None:
    """A closed shelter's registers can be corrected, but nobody can be put back in it."""
    if not entry.voided and "left_at" not in entry.answers:
        await _still_running(turn, await _find(turn, entry.subject))


async def recount(turn: Turn, entry: Entry) -> str:
    opening = await opening_of(turn, entry.subject)
    await openings.note_crowding(turn, opening)
    standing = await standing_of(turn.db, opening)
    return lines(
        turn.t("shelter.now", load=shelter_text.load(turn, standing)),
        turn.t("shelter.unaccounted", count=gone) if (gone := standing.occupancy.unaccounted) else "",
    )


async def _prepare_household(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not entry:
        opening = await opening_of(turn, subject.key)
        session.answers["arrived_at"] = turn.now.isoformat()
        if (await occupancy_of(turn.db, opening)).unregistered:
            session.answers["ask_counted"] = True


async def _household_saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    await _check_stay(turn, entry)
    present = not entry.voided and "left_at" not in entry.answers
    return lines(await recount(turn, entry), await _doubles(turn, entry) if present else "")


async def _doubles(turn: Turn, entry: Entry) -> str:
    """The same ID number in the same shelter is refused. A likeness is only pointed out."""
    drill, warning = (await opening_of(turn, entry.subject)).drill, ""
    for opening in await Opening.running(turn.db):
        others = await openings.still_there(turn, HOUSEHOLD.name, opening) if opening.drill == drill else []
        for other in others:
            numbers = {each.answers.get("id_number") for each in (entry, other)}
            same_number = len(numbers) == 1 and None not in numbers
            namesake = other.answers["name"] == entry.answers["name"] and None in numbers
            if other.id == entry.id or not (same_number or namesake):
                continue
            if same_number and other.subject == entry.subject:
                raise Problem("shelter.already_registered", serial=other.serial)
            shelter = await Shelter.get(turn.db, opening.shelter_id)
            warning = turn.t("shelter.looks_double", name=shelter.name, serial=other.serial)
    return warning


async def _household_state(context: Context, entry: Entry) -> str:
    people = entry.answers["men"] + entry.answers["women"]
    if "left_at" in entry.answers:
        return context.t("shelter.household_left", people=people)
    here = staying(entry, await Entry.about(context.db, PART_LEFT, [str(entry.id)])).total
    key = "shelter.household_here" if here == people else "shelter.household_part"
    return context.t(key, people=people, here=max(0, here))


async def _leaving(turn: Turn, entry: Entry) -> list[Button]:
    if "left_at" in entry.answers:
        return []
    if entry.form == SHELTER_STAFF.name:
        return [press(turn.t("shelter.button.sign_out_other"), "shelter_leave", entry.id, "")]
    buttons = [
        press(turn.t(f"shelter.button.leave_{how}"), "shelter_leave", entry.id, how) for how in _WAYS_OUT
    ]
    if await Entry.about(turn.db, PART_LEFT, [str(entry.id)], voided=True):
        buttons.append(press(turn.t("shelter.button.part_left"), "entries", PART_LEFT, entry.id, 0))
    elif entry.answers["men"] + entry.answers["women"] > 1:
        buttons.append(press(turn.t("shelter.button.part_left"), "entry_add", PART_LEFT, entry.id))
    return buttons


@button("shelter_leave")
async def leave(turn: Turn, entry_id: int, how: str) -> None:
    register, subject, entry = await changeable(turn, entry_id)
    if register not in (HOUSEHOLDS, WORKERS):
        raise Problem("chat.old_button")
    if "left_at" in entry.answers:
        await turn.reply(await showing.entry_message(turn, register, subject, entry))
        return
    changes = {"left_at": turn.now.isoformat(), "left_by": how if how in _WAYS_OUT else None}
    await turn.reply(await writing.revise(turn, entry.id, changes))


async def _count_saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    return await recount(turn, entry)


async def _count_state(context: Context, entry: Entry) -> str:
    total = entry.answers["men"] + entry.answers["women"]
    return context.t("shelter.counted", time=context.time(entry.made_at), **entry.answers, people=total)


async def _prepare_worker(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    session.picks["worker"] = [(str(person.id), label_of(person)) for person in await Person.roster(turn.db)]
    if not entry:
        session.answers["arrived_at"] = turn.now.isoformat()


def _lets_in(entry: Entry | None) -> str:
    """The id of whoever on the roster may read the residents because of this entry, or empty."""
    if not entry or entry.voided or "left_at" in entry.answers:
        return ""
    return str(entry.answers["worker"]["id"])


async def _worker_saved(turn: Turn, entry: Entry, before: Entry | None) -> None:
    await _check_stay(turn, entry)
    opening = await opening_of(turn, entry.subject)
    if _lets_in(entry) not in ("", _lets_in(before)) and not openings.may_confirm(turn, turn.person, opening):
        raise Problem("shelter.admit.not_yours")
    there = await openings.still_there(turn, SHELTER_STAFF.name, opening)
    if sum(each.answers["worker"] == entry.answers["worker"] for each in there) > 1:
        raise Problem("shelter.already_signed_in", name=entry.answers["worker"]["name"])


async def _worker_state(context: Context, entry: Entry) -> str:
    return context.t("shelter.signed_out" if "left_at" in entry.answers else "shelter.signed_in")


async def signed_in(context: Context, person: Person, opening: Opening) -> Entry | None:
    there = await openings.still_there(context, SHELTER_STAFF.name, opening)
    return next((entry for entry in there if entry.answers["worker"]["id"] == str(person.id)), None)


async def sign_in(turn: Turn, opening: Opening, person: Person) -> None:
    """It opens the registers to them, so only the manager and the desk may."""
    if not await signed_in(turn, person, opening):
        worker = {"id": str(person.id), "name": label_of(person)}
        answers = {"worker": worker, "arrived_at": turn.now.isoformat()}
        subject = await _find(turn, str(opening.id))
        await writing.add(turn, WORKERS, subject, answers | ({"post": person.title} if person.title else {}))


HOUSEHOLDS = writing.declare(
    shelter_register(
        HOUSEHOLD,
        headline=("name",),
        admits=_still_running,
        prepare=_prepare_household,
        saved=_household_saved,
        state=_household_state,
        actions=_leaving,
    )
)
HEAD_COUNTS = writing.declare(
    shelter_register(HEAD_COUNT, headline=(), admits=_still_running, saved=_count_saved, state=_count_state)
)
WORKERS = writing.declare(
    shelter_register(
        SHELTER_STAFF,
        headline=("worker",),
        admits=_still_running,
        prepare=_prepare_worker,
        saved=_worker_saved,
        state=_worker_state,
        actions=_leaving,
    )
)
