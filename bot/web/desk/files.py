"""The desk's page and scripts, a case's photos and recordings, and forms to print."""

import asyncio
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal
from weakref import WeakKeyDictionary

from aiohttp import web
from pydantic import BaseModel, Field

from bot.channels.previews import shrunk
from bot.eoc.cases.bulk import MOST_AT_ONCE
from bot.eoc.rights import DESK
from bot.handlers.core.context import Services
from bot.handlers.paperwork.child_process import fulfil_in_child
from bot.handlers.paperwork.printing import Order
from bot.problem import Problem
from bot.township.township import Township
from bot.web.desk.door import Id
from storage.attachments import Attachment
from storage.cases import Case
from storage.database import Database
from storage.events import Event
from storage.people import Person
from storage.record import Missing
from storage.tellings import Telling

if TYPE_CHECKING:
    from jinja2 import Template

_HERE = Path(__file__).parent
_STATIC = {path.name: path for path in (_HERE / "static").iterdir()}
# Spelt out, because Windows looks types up in a registry that often calls a script plain text.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_PLAYED = {"voice": "audio/mp4", "video": "video/mp4"}  # a browser finds the true format by itself
_LONG_SIDE = {"small": 240, "large": 1600}
_PRINTING: WeakKeyDictionary[Database, asyncio.Lock] = WeakKeyDictionary()  # one at a time, for the memory


class _Print(BaseModel):
    form: Literal["control_slip", "phone_record", "run_sheet"]
    cases: list[Id] = Field([], max_length=MOST_AT_ONCE)
    team: Id = 0


async def page(services: Services, _: web.Request) -> web.Response:
    """It holds no data, and shows the door until someone is signed in."""
    township = services.township
    html = await asyncio.to_thread(lambda: _template().render(t=township.t, township=township))
    return web.Response(text=html, content_type="text/html")


async def static(_: Services, request: web.Request) -> web.StreamResponse:
    if not (path := _STATIC.get(request.match_info["name"])):
        raise Missing
    return web.FileResponse(path, headers={"Content-Type": f"{_TYPES[path.suffix]}; charset=utf-8"})


async def media(services: Services, person: Person, request: web.Request) -> web.StreamResponse:
    """Only of a case or a 待確認 item: any other may be from a register, and show a resident's papers."""
    async with services.database.snapshot() as db:
        found = await Attachment.get(db, int(request.match_info["id"]))
        items = await Telling.waiting(db) if not found.case_id and DESK(person, services.township) else []
    may_see = found.case_id or any(found.id in item.attachments for item in items)
    if not (may_see and found.file and found.state == "stored"):
        raise Missing
    path, size = services.folder.photos / found.file, request.match_info["size"]
    if size == "whole":
        kind = _PLAYED.get(found.kind, "application/octet-stream")
        saved_as = f'attachment; filename="{found.id}{path.suffix}"'
        return web.FileResponse(path, headers={"Content-Type": kind, "Content-Disposition": saved_as})
    if not (jpeg := await asyncio.to_thread(shrunk, path, _LONG_SIDE[size])):
        raise Missing
    return web.Response(body=jpeg, content_type="image/jpeg")


async def printed(services: Services, person: Person, request: web.Request) -> web.Response:
    """One PDF: a page for each case, or a team's run."""
    asked = _Print.model_validate_json(await request.read())
    if (asked.form == "run_sheet") == bool(asked.cases):
        raise Problem("desk.bad_value", name="cases")
    async with services.database.snapshot() as db:
        cases, event = [await Case.get(db, each) for each in asked.cases], await Event.current(db)
    if len({case.event_id for case in cases}) > 1:  # the heading names the event, and marks a drill
        raise Problem("desk.print_one_event")
    order = Order(
        services.folder.root,
        Township(services.township.config, services.township.area),  # without its loaded reader
        services.clock.now(),
        person.id,
        cases[0].event_id if cases else event.id if event else None,
        asked.form,
        team_id=asked.team,
        case_ids=tuple(asked.cases),
    )
    async with _PRINTING.setdefault(services.database, asyncio.Lock()):
        with TemporaryDirectory(dir=services.folder.outgoing, ignore_cleanup_errors=True) as folder:
            file, *_ = await fulfil_in_child(order, ["pdf"], Path(folder))
            content = await asyncio.to_thread(file.read_bytes)
    return web.Response(body=content, content_type=f"application/{file.suffix[1:]}")


@cache
def _template() -> "Template":
    from jinja2 import Environment, FileSystemLoader  # not needed until someone opens the desk

    return Environment(loader=FileSystemLoader(_HERE), autoescape=True).get_template("desk.html")
