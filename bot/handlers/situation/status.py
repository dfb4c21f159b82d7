"""/status: the situation on one screen. Each subject adds its own part."""

import asyncio
from collections import Counter
from datetime import datetime
from pathlib import Path
from weakref import WeakKeyDictionary

from bot.chat import Card, Message, lines
from bot.eoc.rights import OUR_OWN, ROSTER, STAFF
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import command, job, status_part, view
from bot.handlers.situation import situation_map
from storage.cases import OPEN, UNCOUNTED, Status, count_cases
from storage.database import Database, Db
from storage.folder import write_private
from storage.outbox import Priority
from storage.people import Person
from storage.situation import read_aside

_LONGEST_CAPTION = 980  # of 1,024; an emoji counts twice, and a drill adds its mark
# One reader at a time, or many asking at once would starve the event loop of the interpreter.
_READERS: WeakKeyDictionary[Database, asyncio.Lock] = WeakKeyDictionary()


@command("status", OUR_OWN, section="cases", order=2, public=True)
async def status(turn: Turn) -> None:
    """A job answers, because adding up full registers here would keep everyone else waiting."""
    await turn.later("status", chat=turn.chat, person_id=turn.person.id, asked_at=turn.now.isoformat())


async def _could_not_answer(context: Context, error: Exception, chat: str, **_: object) -> None:
    await context.send(chat, context.t("status.failed"), Priority.REPLY)
    await context.report_fault("status")


@job("status", failed=_could_not_answer)
async def answer(services: Services, chat: str, person_id: int, asked_at: str) -> None:
    """The map shows every case, so only staff get it."""

    async def read(db: Db) -> tuple[Person, Message]:
        person = await Person.get(db, person_id)
        return person, await _in_words(Context(services, db, services.clock.now()), person)

    async with _READERS.setdefault(services.database, asyncio.Lock()):
        person, message = await read_aside(services.database, read)
    if not STAFF(person, services.township):
        async with services.context() as context:
            await context.send(chat, message, Priority.REPLY)
        return
    picture = situation_map.new_picture()
    await asyncio.to_thread(write_private, _words_file(services, picture), message.model_dump_json().encode())
    card = Card("status", f"{person_id}:{picture}")
    async with services.context() as context:
        await context.send(chat, card, Priority.REPLY)
        await context.later("status_map", chat=chat, subject=card.subject, asked_at=asked_at)


@view("status", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    person_id, picture = subjects[0].split(":")
    try:
        message = Message.model_validate_json(_words_file(context.services, picture).read_bytes())
    except FileNotFoundError:  # asked for before an upgrade or a restore
        message = await _in_words(context, await Person.get(context.db, int(person_id)))
    drawn = (context.services.folder.root / picture).exists()
    if situation_map.goes_by_link(context, chat) or (drawn and len(message.plain) <= _LONGEST_CAPTION):
        message.photos, message.gallery = [picture], True
    return message


@job("status_map")
async def add_map(services: Services, chat: str, subject: str, asked_at: str) -> None:
    """It joins the words by an edit, because a group allows only twenty messages a minute."""
    picture = subject.split(":")[1]
    await situation_map.draw_as(services, picture, datetime.fromisoformat(asked_at))
    async with services.context() as context:
        if not situation_map.goes_by_upload(context, chat):
            return
        if (await draw(context, [subject], chat)).photos:
            await context.refresh(Card("status", subject))
        else:
            await context.send(chat, situation_map.alone(context, picture), Priority.NOTE)


def _words_file(services: Services, picture: str) -> Path:
    """The words wait beside their map, since the card is drawn again when that is ready."""
    return (services.folder.root / picture).with_suffix(".json")


async def _in_words(context: Context, person: Person) -> Message:
    every = context.services.routes.status_parts
    parts = [await part(context) for part, may in every.items() if may(person, context.township)]
    title = context.t("status.title", town=context.township.area.town, time=context.time(context.now))
    return Message(title=title, text="\n\n".join(filter(None, parts)), buttons=[[offer(context.t, "cases")]])


@status_part(ROSTER)
async def case_totals(context: Context) -> str:
    """Everything still open, and what was finished in this event. A drill counts only while it runs."""
    t, event = context.t, await context.event()
    event_id, drill = (event.id, event.drill) if event else (None, False)
    counts = [c for c in await count_cases(context.db) if c.status not in UNCOUNTED]
    mine = [c for c in counts if c.drill == drill and (c.event_id == event_id or c.status in OPEN)]
    by_status, open_by_kind = Counter[Status](), Counter[str]()
    for count in mine:
        by_status[count.status] += count.cases
        open_by_kind[count.category] += count.cases if count.status in OPEN else 0
    rescues = sum(c.cases for c in mine if c.life_at_risk and c.status in OPEN)
    real = sum(c.cases for c in counts if drill and not c.drill and c.status in OPEN)
    kinds = [f"{t(f'category.{kind}')} {cases}" for kind, cases in open_by_kind.most_common() if cases]
    if not by_status.total() and not real:
        return t("status.no_cases")
    return lines(
        t("status.rescues", count=rescues) if rescues else "",
        t("status.cases", total=by_status.total(), **{status.value: by_status[status] for status in Status}),
        t("status.open_kinds", kinds=t.join(kinds)) if kinds else "",
        t("status.real_during_drill", count=real) if real else "",
    )


@status_part(STAFF)
async def awaiting_review(context: Context) -> str:
    done = sum(count.cases for count in await count_cases(context.db) if count.status == Status.DONE)
    return context.t("status.awaiting_review", count=done) if done else ""
