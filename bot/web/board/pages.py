"""The board's pages, files and photos."""

import asyncio
import json
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from aiohttp import web

from bot.channels.previews import shrunk
from bot.eoc.cases import search
from bot.paperwork.map_outline import outline
from bot.web.board import tiles
from bot.web.board.contents import later_of, of_case
from bot.web.board.door import Door
from bot.web.board.feed import Feed
from bot.web.site import Site
from storage import plates
from storage.attachments import Attachment
from storage.case_lists import Viewer
from storage.cases import Case
from storage.categories import Category
from storage.situation import read_aside

if TYPE_CHECKING:
    from jinja2 import Template

_HERE = Path(__file__).parent
_STATIC = {path.name: path for path in (_HERE / "static").iterdir()}
_FOR_THE_DOOR = ("door.js", "base.css", "icon.svg")
# Spelt out, because Windows looks types up in a registry that often calls a script plain text.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_WORDS = ("board.page.", "category.", "map.glyph.", "roll_call.state.", "span.", "list.separator")
_ENDED_FOUND = 100
_LONG_SIDE = {"small": 240, "large": 1600}


class Pages:
    def __init__(self, site: Site, door: Door) -> None:
        self._services, self._door, self._feed = site.services, door, Feed(site)
        self._decoding = asyncio.Semaphore(1)  # a screenful is asked for at once, and the bot needs the CPU

    async def page(self, request: web.Request) -> web.Response:
        name, status = ("board.html", 200) if await self._door.session(request) else ("door.html", 401)
        html = await asyncio.to_thread(self._rendered, name)
        return web.Response(text=html, status=status, content_type="text/html")

    async def static(self, request: web.Request) -> web.StreamResponse:
        name = request.match_info["name"]
        if name not in _FOR_THE_DOOR and not await self._door.session(request):
            return web.Response(status=401)
        if not (path := _STATIC.get(name)):
            return web.Response(status=404)
        return web.FileResponse(path, headers={"Content-Type": f"{_TYPES[path.suffix]}; charset=utf-8"})

    async def setup(self, _: web.Request) -> web.Response:
        """Serves the words, units and outline, which stay the same until the bot restarts."""
        return await asyncio.to_thread(self._setup)

    async def changes(self, request: web.Request) -> web.Response:
        return _compressed(await self._feed.changes(request.query.get("since", "")))

    async def search(self, request: web.Request) -> web.Response:
        """Searches as 查案 does, finished cases too. A POST keeps names and phones out of proxies' logs."""
        words, township = (await request.read())[:200].decode(errors="ignore"), self._services.township
        async with self._services.database.snapshot() as db:
            found = await search.find(db, township, Viewer(0, None, sees_all=True), words)
            ended = [case for case in await Case.among(db, found) if not case.is_open][-_ENDED_FOUND:]
        return web.json_response({"ids": found, "ended": [of_case(township, case, []) for case in ended]})

    async def later(self, request: web.Request) -> web.Response:
        async with self._services.database.snapshot() as db:
            case = await Case.find(db, int(request.match_info["id"]))
            return web.json_response(await later_of(db, case)) if case else web.Response(status=404)

    async def plates(self, _: web.Request) -> web.Response:
        """Serves the positions of the door plates, without their addresses."""
        dots = await read_aside(self._services.database, plates.dots)
        return _compressed((await asyncio.to_thread(json.dumps, dots)).encode())

    async def photo(self, request: web.Request) -> web.Response:
        async with self._services.database.snapshot() as db:
            found = await Attachment.find(db, int(request.match_info["id"]))
        # One that belongs to no case may be from a register, and show a resident's papers.
        if found and found.case_id and found.file and (found.kind, found.state) == ("photo", "stored"):
            path = self._services.settings.folder.photos / found.file
            async with self._decoding:
                jpeg = await asyncio.to_thread(shrunk, path, _LONG_SIDE[request.match_info["size"]])
            if jpeg:
                return web.Response(body=jpeg, content_type="image/jpeg")
        return web.Response(status=404)

    def _rendered(self, name: str) -> str:
        township = self._services.township
        return _template(name).render(t=township.t, township=township)

    def _setup(self) -> web.Response:
        township = self._services.township
        sentences = township.t.sentences.items()
        return web.json_response(
            {
                "timezone": township.config.timezone.key,
                "words": {k.removeprefix("board.page."): v for k, v in sentences if k.startswith(_WORDS)},
                "categories": list(Category),
                "units": list(township.config.units),
                "outline": outline(township.area),
                "tiles": tiles.root_for(township),
            }
        )


def _compressed(body: bytes) -> web.Response:
    response = web.Response(body=body, content_type="application/json", zlib_executor_size=2**14)
    response.enable_compression()
    return response


@cache
def _template(name: str) -> "Template":
    from jinja2 import Environment, FileSystemLoader  # not needed until someone opens the board

    return Environment(loader=FileSystemLoader(_HERE / "templates"), autoescape=True).get_template(name)
