"""What a person can do on the page: speak through a phone, move the clock, call a storm, and so on."""

import asyncio
import secrets
from collections.abc import Mapping
from datetime import timedelta
from typing import Literal, TypeVar

from aiohttp import web
from pydantic import BaseModel, Field, ValidationError

from bot.channels.practice.channel import Speaker
from bot.chat import Media, Pin
from bot.demo.cast import PARTS
from bot.demo.hints import COURSES
from bot.demo.room import Room
from bot.problem import Problem
from bot.reading.photos import read_photo
from storage.folder import write_private

Model = TypeVar("Model", bound=BaseModel)
_KINDS: dict[str, Literal["photo", "voice", "video"]] = {"image": "photo", "audio": "voice", "video": "video"}


class PhoneAct(BaseModel):
    part: str
    in_group: bool = False


class Saying(PhoneAct):
    text: str = Field(min_length=1, max_length=4096)  # as in Telegram


class Pressing(PhoneAct):
    bubble: int
    data: str = Field(max_length=64)


class Pinning(PhoneAct):
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)


class Attaching(PhoneAct):
    name: str = Field("", max_length=255)
    album: str | None = Field(None, max_length=40)
    position: int = Field(0, ge=0, le=1000)


class Skipping(BaseModel):
    minutes: int = Field(ge=1, le=24 * 60)


class Connecting(BaseModel):
    online: bool


class Choosing(BaseModel):
    course: str


class Acts:
    def __init__(self, room: Room) -> None:
        self._room, self._channel = room, room.channel

    def routes(self) -> list[web.RouteDef]:
        on_a_phone = (self.say, self.press, self.pin, self.attach)
        controls = (self.skip, self.storm, self.internet, self.course, self.restart)
        return [web.post(f"/practice/{act.__name__}", act) for act in (*on_a_phone, *controls)]

    async def say(self, request: web.Request) -> web.Response:
        act = _read(Saying, await request.read())
        chat = self._speaker(act).chat
        if not act.in_group and (not self._channel.online or self._room.modem.awaits(chat, act.text)):
            await self._room.text(chat, act.text)
        else:
            await self._channel.say(self._online_speaker(act), act.text)
        return web.json_response({})

    async def press(self, request: web.Request) -> web.Response:
        act = _read(Pressing, await request.read())
        speaker, bubble = self._online_speaker(act), self._room.transcript.bubbles.get(act.bubble)
        if not bubble or bubble.chat != speaker.chat:
            raise web.HTTPBadRequest(text="bubble: no such message in this chat")
        return web.json_response({"popup": await self._channel.press(speaker, act.bubble, act.data)})

    async def pin(self, request: web.Request) -> web.Response:
        act = _read(Pinning, await request.read())
        await self._channel.share(
            self._online_speaker(act), Pin(latitude=act.latitude, longitude=act.longitude)
        )
        return web.json_response({})

    async def attach(self, request: web.Request) -> web.Response:
        """The body is the file, and the rest is in the query."""
        act = _read(Attaching, request.query)
        speaker, content = self._online_speaker(act), await request.read()
        reference = f"uploads/{secrets.token_hex(8)}"
        preview = await asyncio.to_thread(self._keep, reference, content)
        media = Media(
            kind="photo" if preview else _KINDS.get(request.content_type.partition("/")[0], "file"),
            reference=reference,
            size=len(content),
            **act.model_dump(include={"name", "album", "position"}),
        )
        await self._channel.attach(speaker, media, preview)
        return web.json_response({})

    async def skip(self, request: web.Request) -> web.Response:
        self._room.skip(timedelta(minutes=_read(Skipping, await request.read()).minutes))
        return web.json_response({})

    async def storm(self, _: web.Request) -> web.Response:
        self._room.storm.start()
        return web.json_response({})

    async def internet(self, request: web.Request) -> web.Response:
        self._room.connect(_read(Connecting, await request.read()).online)
        return web.json_response({})

    async def course(self, request: web.Request) -> web.Response:
        if (course := _read(Choosing, await request.read()).course) not in COURSES:
            raise web.HTTPBadRequest(text="course: there is no such course")
        self._room.course = course
        self._room.transcript.touch()
        return web.json_response({})

    async def restart(self, _: web.Request) -> web.Response:
        self._room.end()
        return web.json_response({})

    def _speaker(self, act: PhoneAct) -> Speaker:
        if act.part not in PARTS:
            raise web.HTTPBadRequest(text="part: nobody in the cast")
        return PARTS[act.part].speaker(self._room.township, in_group=act.in_group)

    def _online_speaker(self, act: PhoneAct) -> Speaker:
        if not self._channel.online:
            raise web.HTTPServiceUnavailable(text="the internet is cut")
        return self._speaker(act)

    def _keep(self, reference: str, content: bytes) -> str | None:
        """The bot gets the file untouched. If it is a photo, returns a copy that any browser can show."""
        root, preview = self._room.services.folder.root, f"{reference}.jpg"
        write_private(root / reference, content)
        try:
            write_private(root / preview, read_photo(content).jpeg)
        except Problem:
            return None
        return preview


def _read(model: type[Model], sent: bytes | Mapping[str, str]) -> Model:
    try:
        return (
            model.model_validate_json(sent) if isinstance(sent, bytes) else model.model_validate(dict(sent))
        )
    except ValidationError as error:
        first = error.errors()[0]
        raise web.HTTPBadRequest(text=": ".join([*map(str, first["loc"]), first["msg"]])) from None
