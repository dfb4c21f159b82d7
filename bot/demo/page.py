"""What the page reads: its own files, who is in the room, what has been said, and the pictures."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args
from urllib.parse import quote

from aiohttp import web

from bot import limits
from bot.channels.practice.channel import GROUP, MENTION
from bot.channels.practice.transcript import Bubble
from bot.demo import scenes, storm
from bot.demo.cast import CAST, Character, Phone
from bot.demo.hints import COURSES, advice
from bot.demo.progress import Progress
from bot.demo.room import Room
from bot.eoc.people import board_passes, desk_passes
from bot.eoc.rights import DESK_ROLES
from bot.paperwork.map_outline import outline
from storage.people import Account, Person, Role

_STATIC = {path.name: path for path in (Path(__file__).parent / "static").iterdir()}
# Spelt out, because Windows looks types up in a registry that often calls a script plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}
_WORDS = "demo.page."
_SHOWN = {GROUP, *(part.address for part in CAST)}
_POLL_SECONDS = 20
_GATHER_SECONDS = 0.05  # one act causes several messages, which may as well go together


class RoomPage:
    def __init__(self, room: Room) -> None:
        self._room, self._township = room, room.township

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/", self.static),
            web.get("/practice/static/{name}", self.static),
            web.get("/practice/setup", self.setup),
            web.get("/practice/state", self.state),
            web.get("/practice/board", self.board),
            web.get("/practice/desk", self.desk),
            web.get("/practice/scenes/{name}", self.scene),
            web.get(r"/practice/bubbles/{id:\d{1,9}}/photos/{index:\d{1,3}}", self.photo),
            web.get(r"/practice/bubbles/{id:\d{1,9}}/file", self.file),
        ]

    async def static(self, request: web.Request) -> web.FileResponse:
        if not (path := _STATIC.get(request.match_info.get("name", "index.html"))):
            raise web.HTTPNotFound
        kind = f"{_TYPES[path.suffix]}; charset=utf-8"
        return web.FileResponse(path, headers=_HEADERS | {"Content-Type": kind})

    async def setup(self, _: web.Request) -> web.Response:
        """What stays the same until the room starts over."""
        township, sentences = self._township, self._township.t.sentences
        return web.json_response(
            {
                "room": self._room.id,
                "opening": self._room.opening,
                "township": township.name,
                "language": township.config.language,
                "timezone": township.config.timezone.key,
                "words": {k.removeprefix(_WORDS): v for k, v in sentences.items() if k.startswith(_WORDS)},
                "courses": list(COURSES),
                "phones": get_args(Phone),
                "cast": [self._introduce(part) for part in CAST],
                "group": GROUP,
                "mention": MENTION,
                "scenes": list(scenes.SCENES),
                "largestFile": limits.FILE_BYTES,
                "outline": await asyncio.to_thread(outline, township.area),
            }
        )

    async def state(self, request: web.Request) -> web.Response:
        """A long poll: it answers once there is something that the page has not seen."""
        room, transcript = self._room, self._room.transcript
        try:
            since = int(request.query.get("since", 0))
        except ValueError:
            raise web.HTTPBadRequest from None
        if request.query.get("room") == room.id and not room.over.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(transcript.changed_since(since), _POLL_SECONDS)
            await asyncio.sleep(_GATHER_SECONDS)
        if room.over.is_set():
            raise web.HTTPServiceUnavailable
        revision, bubbles = transcript.revision, transcript.since(since)
        return web.json_response(
            {
                "room": room.id,
                "revision": revision,
                "bubbles": [bubble.model_dump(mode="json") for bubble in bubbles if bubble.chat in _SHOWN],
                "hint": advice(await Progress.of(room), self._township),
                "now": room.services.clock.now().isoformat(),
                "online": room.channel.online,
                "storm": {"raging": room.storm.raging, "reported": room.storm.reported, "of": storm.REPORTS},
            }
        )

    async def board(self, _: web.Request) -> web.Response:
        """Where /board would send one of the desk."""
        async with self._room.services.context() as context:
            desk = await Person.with_roles(context.db, DESK_ROLES)
            account, *_others = await Account.of(context.db, [person.id for person in desk])
            code = await board_passes.new_code(context, account)
        raise web.HTTPFound(f"/board/#{code}")

    async def desk(self, _: web.Request) -> web.Response:
        """Where /desk would send the duty officer."""
        async with self._room.services.context() as context:
            desk = await Person.with_roles(context.db, DESK_ROLES)
            code = await desk_passes.new_code(context, max(desk, key=lambda each: each.role == Role.DUTY))
        raise web.HTTPFound(f"/desk/#{code}")

    async def scene(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"]) not in scenes.SCENES:
            raise web.HTTPNotFound
        return web.Response(body=await asyncio.to_thread(scenes.drawn, name), content_type="image/jpeg")

    async def photo(self, request: web.Request) -> web.FileResponse:
        photos, index = self._bubble(request).message.photos, int(request.match_info["index"])
        if index >= len(photos):
            raise web.HTTPNotFound
        return web.FileResponse(self._room.services.folder.root / photos[index], headers=_HEADERS)

    async def file(self, request: web.Request) -> web.FileResponse:
        bubble = self._bubble(request)
        if not bubble.message.file:
            raise web.HTTPNotFound
        saved = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(bubble.file_name, safe='')}"}
        return web.FileResponse(
            self._room.services.folder.root / bubble.message.file, headers=_HEADERS | saved
        )

    def _bubble(self, request: web.Request) -> Bubble:
        """Files are asked for by their message, so that no path ever comes from the page."""
        if not (bubble := self._room.transcript.bubbles.get(int(request.match_info["id"]))):
            raise web.HTTPNotFound
        return bubble

    def _introduce(self, part: Character) -> dict[str, Any]:
        t, name = self._township.t, part.name(self._township)
        role = t("demo.off_roster") if part.role == Role.STRANGER else t(f"role.{part.role}")
        tab = {"office": role, "crew": part.unit}.get(part.phone) or name
        return {
            "key": part.key,
            "address": part.address,
            "phone": part.phone,
            "inGroup": part.in_group,
            "icon": part.icon,
            "name": name,
            "tab": tab,
            "post": " · ".join(filter(None, [part.unit, part.village_name(self._township), role])),
        }
