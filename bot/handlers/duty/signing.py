"""Signing in and out, and a unit's check-in of people and equipment."""

from bot.chat import Message, clip, lines
from bot.eoc.activation import events
from bot.eoc.duty import attendance
from bot.eoc.people.staffing import IN_A_POST
from bot.eoc.rights import DESK, DESK_ROLES, STAFF, require
from bot.flows.forms.duty import CHECK_IN
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, status_part
from bot.problem import Problem
from storage.entries import Entry
from storage.outbox import Priority
from storage.people import Person


@command("signin", IN_A_POST, section="duty", order=1, public=True)
async def sign_in(turn: Turn, name: str) -> None:
    t, person = turn.t, await _named(turn, name)
    signed = await attendance.sign_in(turn, turn.person, person)
    unit_is_missing = person.unit and not await Entry.of(turn.db, CHECK_IN.name, signed.event_id, person.unit)
    await turn.reply(
        Message(
            text=t("attendance.signed_in", name=person.name, time=turn.time(turn.now)),
            buttons=[[offer(t, "checkin")]] if unit_is_missing and not name else [],
        )
    )


@command("signout", IN_A_POST, section="duty", order=2, public=True)
async def sign_out(turn: Turn, name: str) -> None:
    person = await _named(turn, name)
    signed = await attendance.sign_out(turn, turn.person, person)
    span = turn.since(signed.signed_in_at)
    await turn.reply(turn.t("attendance.signed_out", name=person.name, time=turn.time(turn.now), span=span))


@button("sign_in")
async def sign_in_as_called(turn: Turn, event_id: int) -> None:
    """Open to anyone on the roster, since a village chief can be called in or stand in."""
    await events.current(turn, event_id)
    await sign_in(turn, "")


@button("sign_out")
async def sign_out_as_called(turn: Turn) -> None:
    await sign_out(turn, "")


@command("checkin", IN_A_POST, section="duty", order=10)
async def begin_check_in(turn: Turn) -> None:
    """A later one starts from the unit's last, and supersedes it."""
    event, person = await events.current(turn), turn.person
    earlier = await Entry.of(turn.db, CHECK_IN.name, event.id, person.unit or "")
    fresh = {"unit": person.unit, "contact": person.name[:40], "phone": person.phone}
    await forms.begin(turn, CHECK_IN, subject=event.id, answers=earlier[-1].answers if earlier else fresh)


@forms.submitted(CHECK_IN, IN_A_POST)
async def check_in(turn: Turn, session: FormSession) -> None:
    unit, people = session.answers["unit"], session.answers["people"]
    if unit != turn.person.unit and turn.person.role not in DESK_ROLES:
        raise Problem("check_in.not_your_unit")
    event = await events.current(turn, int(session.draft.subject))
    await Entry(
        form=CHECK_IN.name,
        subject=unit,
        event_id=event.id,
        answers=session.values,
        author_id=turn.person.id,
        made_at=turn.now,
    ).add(turn.db)
    equipment = session.answers.get("equipment", "")
    await turn.log("duty.checked_in", turn.person, words=equipment, unit=unit, count=people)
    text = lines(turn.t("check_in.done", unit=unit, count=people), clip(equipment, 300))
    await turn.reply(text)
    await turn.announce(Message(text=text, drill=event.drill), Priority.NOTE, besides=turn.chat)


@status_part(STAFF)
async def checked_in(context: Context) -> str:
    event = await context.event()
    entries = await Entry.of(context.db, CHECK_IN.name, event.id) if event else []
    latest = {entry.subject: entry.answers["people"] for entry in entries}
    return context.t("check_in.status", units=len(latest), count=sum(latest.values())) if latest else ""


async def _named(turn: Turn, name: str) -> Person:
    """Themselves, unless they name someone. A unit's name in front tells namesakes apart."""
    if not name:
        return turn.person
    require(DESK, turn.person, turn.township)
    typed = "".join(name.split())
    found = [
        person
        for person in await Person.roster(turn.db)
        if typed in ("".join(f"{before}{person.name}".split()) for before in ("", person.unit or ""))
    ]
    if len(found) != 1:
        raise Problem("attendance.namesakes" if found else "attendance.no_such_person", name=clip(name, 40))
    return found[0]
