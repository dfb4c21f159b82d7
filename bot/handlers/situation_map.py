"""The situation picture in the chat: drawn by a job, and only when it would differ from the last."""

import asyncio
import secrets
from dataclasses import dataclass, field
from datetime import datetime
from weakref import WeakKeyDictionary

from bot.chat import Message, channel_of
from bot.eoc import staffing
from bot.eoc.centre import Centre
from bot.eoc.rights import STAFF
from bot.flows.forms.scheduled import DAMAGE_SUMMARY
from bot.handlers.routes import after, job
from bot.handlers.scene import Office, Scene
from bot.paperwork.map_situation import Situation, situation_of
from storage.database import Database
from storage.folder import write_private
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person
from storage.situation import OpenCases, read_aside


@dataclass
class _Easel:
    """The latest map, and when it was last found to be true."""

    in_use: asyncio.Lock = field(default_factory=asyncio.Lock)
    cases: OpenCases = field(default_factory=OpenCases)
    situation: Situation | None = None
    png: bytes = b""
    checked_at: datetime | None = None


_EASELS: WeakKeyDictionary[Database, _Easel] = WeakKeyDictionary()


def new_picture() -> str:
    """A path in the data folder, chosen before there is anything at it."""
    return f"outgoing/map-{secrets.token_hex(6)}.png"


def goes_by_upload(scene: Scene, chat: str) -> bool:
    channel = scene.office.channels.get(channel_of(chat))
    return channel is not None and channel.edits


def goes_by_link(scene: Scene, chat: str) -> bool:
    """Where nothing can follow for free, the reply links to the map while it is still being drawn."""
    return not goes_by_upload(scene, chat) and (scene.office.settings.public_url or "").startswith("https://")


def alone(scene: Scene, picture: str) -> Message:
    title = scene.t("map.message", town=scene.township.area.town, time=scene.time(scene.now))
    return Message(title=title, photos=[picture], gallery=True)


async def draw_as(office: Office, picture: str, asked_at: datetime) -> None:
    """Writes a map that is no older than the request."""
    easel = _EASELS.setdefault(office.database, _Easel())
    async with easel.in_use:
        now = office.clock.now()
        if not (easel.checked_at and asked_at < easel.checked_at <= now):
            situation = await read_aside(
                office.database, lambda db: situation_of(Centre(db, now, office.township), easel.cases)
            )
            await asyncio.to_thread(_redraw, easel, office, situation, now)
            easel.checked_at = now
    await asyncio.to_thread(write_private, office.folder.root / picture, easel.png)


@after("report.submitted")
async def with_the_daily_summary(scene: Scene, line: LogLine) -> None:
    if line.facts["form"] != DAMAGE_SUMMARY.name:
        return
    author = await Person.find(scene.db, line.actor_id)
    own = await staffing.addresses(scene, [author] if author and STAFF(author, scene.township) else [])
    chats, picture = sorted({*await scene.audience(), *own.values()}), new_picture()
    for chat in chats:
        if goes_by_link(scene, chat):
            await scene.send(chat, alone(scene, picture), Priority.NOTE)
    uploads = [chat for chat in chats if goes_by_upload(scene, chat)]
    await scene.later("summary_map", chats=uploads, picture=picture, asked_at=scene.now.isoformat())


@job("summary_map")
async def send_with_summary(office: Office, chats: list[str], picture: str, asked_at: str) -> None:
    await draw_as(office, picture, datetime.fromisoformat(asked_at))
    async with office.scene() as scene:
        for chat in chats:
            await scene.send(chat, alone(scene, picture), Priority.NOTE)


def _redraw(easel: _Easel, office: Office, situation: Situation, now: datetime) -> None:
    from bot.paperwork.map import draw_map  # with its font, which most runs of the command never need

    if situation != easel.situation:
        easel.png = draw_map(office.township, situation, now)
        easel.situation = situation
