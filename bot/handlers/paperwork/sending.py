"""Makes the forms that someone asked for, and sends them to their private chat."""

import asyncio
import secrets
import shutil
from collections import defaultdict
from pathlib import Path
from weakref import WeakKeyDictionary

from bot.chat import Message, lines
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import job, on_logged
from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.paperwork.child_process import fulfil_in_child
from bot.handlers.paperwork.printing import SETS, WHOLE_SET, Order, check_still_staff, fulfil
from bot.paperwork.print_context import title_of
from bot.paperwork.writers import Format
from bot.problem import Problem
from bot.township.township import Township
from storage import paperwork
from storage.database import Database
from storage.events import Event
from storage.folder import LOW_ON_SPACE
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

SET_FORMATS: list[Format] = ["odt", "xlsx"]
_SMALL_EVENT = 400  # lines of the log; its forms take less time than starting a process would
# One at a time in each lane, to bound the memory. A single form never waits behind a whole set.
_LANES: WeakKeyDictionary[Database, defaultdict[bool, asyncio.Lock]] = WeakKeyDictionary()


@on_logged("event.closed")
async def deliver_the_set(context: Context, line: LogLine) -> None:
    """To whoever closed it, and never to a group: the forms name residents."""
    closer = await Person.find(context.db, line.actor_id)
    for person_id, chat in (await staffing.addresses(context, [closer] if closer else [])).items():
        await context.later(
            "forms",
            chat=chat,
            person_id=person_id,
            event_id=line.event_id,
            key=WHOLE_SET,
            formats=SET_FORMATS,
        )


def is_bulky(key: str, only_one: int = 0) -> bool:
    """`only_one` is the id of a case or an entry, if no more is wanted."""
    return key in SETS or (catalogue()[key].group == "cases" and not only_one)


async def _failed(context: Context, error: Exception, chat: str, **_: object) -> None:
    cause = error.worded(context.t) if isinstance(error, Problem) else context.t("forms.failed")
    await context.send(chat, Message(text=cause, drill=False), Priority.REPLY)


@job("forms", failed=_failed)
async def make_and_send(
    services: Services,
    chat: str,
    person_id: int,
    event_id: int | None,
    key: str,
    formats: list[Format],
    case_id: int = 0,
    serial: int = 0,
    entry_id: int = 0,
    team_id: int = 0,
) -> None:
    lanes = _LANES.setdefault(services.database, defaultdict(asyncio.Lock))
    async with lanes[is_bulky(key, case_id or entry_id)]:
        township = Township(services.township.config, services.township.area)  # without its loaded reader
        root, now = services.folder.root, services.clock.now()
        order = Order(root, township, now, person_id, event_id, key, case_id, serial, entry_id, team_id)
        files = await _make(services, order, formats)
    async with services.context() as context:
        check_still_staff(context, await Person.get(context.db, person_id))
        event = await Event.find(context.db, event_id)
        for number, file in enumerate(files, 1):
            message = Message(
                title=" ".join(filter(None, [event.name if event else "", title_of(context.t, key)])),
                text=lines(
                    context.t("forms.set_contents") if key == WHOLE_SET and number == 1 else "",
                    context.t("forms.part", number=number, total=len(files)) if len(files) > 1 else "",
                ),
                file=file.relative_to(services.folder.root).as_posix(),
                drill=bool(event and event.drill),
            )
            # Later parts give way to cards, since each may take minutes to upload.
            await context.send(chat, message, Priority.REPLY if number == 1 else Priority.CARD)


async def _make(services: Services, order: Order, formats: list[Format]) -> list[Path]:
    async with services.database.snapshot() as db:
        is_large = await paperwork.log_is_longer(db, order.event_id, _SMALL_EVENT)
    bulky = is_bulky(order.key, order.case_id or order.entry_id)
    if is_large and bulky and services.folder.free_bytes() < 2 * LOW_ON_SPACE:
        raise Problem("forms.no_space")  # what is left belongs to reports and their photos
    folder = services.folder.outgoing / f"forms-{secrets.token_hex(8)}"
    try:
        if "pdf" in formats or (is_large and not order.case_id):
            return await fulfil_in_child(order, formats, folder)
        return await asyncio.to_thread(fulfil, order, formats, folder)
    except Exception:
        await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)
        raise
