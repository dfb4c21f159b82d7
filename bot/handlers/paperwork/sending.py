"""Makes the forms that someone asked for, and sends them to their private chat."""

import asyncio
import secrets
import shutil
from collections import defaultdict
from pathlib import Path
from weakref import WeakKeyDictionary

from bot.chat import Message, lines
from bot.eoc import staffing
from bot.handlers.paperwork.apart import fulfil_apart
from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.paperwork.printing import WHOLE_SET, Order, check_still_staff, fulfil
from bot.handlers.routes import after, job
from bot.handlers.scene import Office, Scene
from bot.paperwork.clerk import title_of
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


@after("event.closed")
async def deliver_the_set(scene: Scene, line: LogLine) -> None:
    """To whoever closed it, and never to a group: the forms name residents."""
    closer = await Person.find(scene.db, line.actor_id)
    for person_id, chat in (await staffing.addresses(scene, [closer] if closer else [])).items():
        await scene.later(
            "forms",
            chat=chat,
            person_id=person_id,
            event_id=line.event_id,
            key=WHOLE_SET,
            formats=SET_FORMATS,
        )


def is_bulky(key: str, case_id: int = 0) -> bool:
    return key == WHOLE_SET or (catalogue()[key].group == "cases" and not case_id)


async def _failed(scene: Scene, error: Exception, chat: str, **_: object) -> None:
    cause = error.worded(scene.t) if isinstance(error, Problem) else scene.t("forms.failed")
    await scene.send(chat, Message(text=cause, drill=False), Priority.REPLY)


@job("forms", failed=_failed)
async def make_and_send(
    office: Office,
    chat: str,
    person_id: int,
    event_id: int | None,
    key: str,
    formats: list[Format],
    case_id: int = 0,
    serial: int = 0,
) -> None:
    lanes = _LANES.setdefault(office.database, defaultdict(asyncio.Lock))
    async with lanes[is_bulky(key, case_id)]:
        township = Township(office.township.config, office.township.area)  # without its loaded reader
        order = Order(
            office.folder.root, township, office.clock.now(), person_id, event_id, key, case_id, serial
        )
        files = await _make(office, order, formats)
    async with office.scene() as scene:
        check_still_staff(scene, await Person.get(scene.db, person_id))
        event = await Event.find(scene.db, event_id)
        for number, file in enumerate(files, 1):
            message = Message(
                title=" ".join(filter(None, [event.name if event else "", title_of(scene.t, key)])),
                text=lines(
                    scene.t("forms.set_contents") if key == WHOLE_SET and number == 1 else "",
                    scene.t("forms.part", number=number, total=len(files)) if len(files) > 1 else "",
                ),
                file=file.relative_to(office.folder.root).as_posix(),
                drill=bool(event and event.drill),
            )
            # Later parts give way to cards, since each may take minutes to upload.
            await scene.send(chat, message, Priority.REPLY if number == 1 else Priority.REMINDER)


async def _make(office: Office, order: Order, formats: list[Format]) -> list[Path]:
    async with office.database.snapshot() as db:
        is_large = await paperwork.log_is_longer(db, order.event_id, _SMALL_EVENT)
    if is_large and is_bulky(order.key, order.case_id) and office.folder.free_bytes() < 2 * LOW_ON_SPACE:
        raise Problem("forms.no_space")  # what is left belongs to reports and their photos
    folder = office.folder.outgoing / f"forms-{secrets.token_hex(8)}"
    try:
        if "pdf" in formats or (is_large and not order.case_id):
            return await fulfil_apart(order, formats, folder)
        return await asyncio.to_thread(fulfil, order, formats, folder)
    except Exception:
        await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)
        raise
