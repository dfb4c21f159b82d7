"""The situation picture in the chat: drawn by a job, and only when it would differ from the last."""

import asyncio
import secrets
from dataclasses import dataclass, field
from datetime import datetime
from weakref import WeakKeyDictionary

from bot.chat import Message, channel_of
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import job, on_logged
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


def goes_by_upload(context: Context, chat: str) -> bool:
    channel = context.services.channels.get(channel_of(chat))
    return channel is not None and channel.edits


def goes_by_link(context: Context, chat: str) -> bool:
    """Where nothing can follow for free, the reply links to the map while it is still being drawn."""
    return not goes_by_upload(context, chat) and (context.services.settings.public_url or "").startswith(
        "https://"
    )


def alone(context: Context, picture: str) -> Message:
    title = context.t("map.message", town=context.township.area.town, time=context.time(context.now))
    return Message(title=title, photos=[picture], gallery=True)


async def draw_as(services: Services, picture: str, asked_at: datetime) -> None:
    """Writes a map that is no older than the request."""
    easel = _EASELS.setdefault(services.database, _Easel())
    async with easel.in_use:
        now = services.clock.now()
        if not (easel.checked_at and asked_at < easel.checked_at <= now):
            situation = await read_aside(
                services.database, lambda db: situation_of(Centre(db, now, services.township), easel.cases)
            )
            await asyncio.to_thread(_redraw, easel, services, situation, now)
            easel.checked_at = now
    await asyncio.to_thread(write_private, services.folder.root / picture, easel.png)


@on_logged("report.submitted")
async def with_the_daily_summary(context: Context, line: LogLine) -> None:
    if line.facts["form"] != DAMAGE_SUMMARY.name:
        return
    author = await Person.find(context.db, line.actor_id)
    own = await staffing.addresses(context, [author] if author and STAFF(author, context.township) else [])
    chats, picture = sorted({*await context.audience(), *own.values()}), new_picture()
    for chat in chats:
        if goes_by_link(context, chat):
            await context.send(chat, alone(context, picture), Priority.NOTE)
    uploads = [chat for chat in chats if goes_by_upload(context, chat)]
    await context.later("summary_map", chats=uploads, picture=picture, asked_at=context.now.isoformat())


@job("summary_map")
async def send_with_summary(services: Services, chats: list[str], picture: str, asked_at: str) -> None:
    await draw_as(services, picture, datetime.fromisoformat(asked_at))
    async with services.context() as context:
        for chat in chats:
            await context.send(chat, alone(context, picture), Priority.NOTE)


def _redraw(easel: _Easel, services: Services, situation: Situation, now: datetime) -> None:
    from bot.paperwork.map import draw_map  # with its font, which most runs of the command never need

    if situation != easel.situation:
        easel.png = draw_map(services.township, situation, now)
        easel.situation = situation
