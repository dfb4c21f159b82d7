"""The bot as a long-running process: one copy to a data folder, a log without secrets, a clean stop."""

import asyncio
import errno
import logging
import re
import signal
import sqlite3
import time
from collections.abc import AsyncIterator, Coroutine, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from typing import Any, NamedTuple

import aiohttp
from filelock import FileLock, Timeout
from pydantic import SecretStr
from yarl import URL

from bot import allocator
from bot.app import App
from bot.channels.base import Channel
from bot.clock import Clock
from bot.delivery.lifeline import Lifeline
from bot.eoc.people import invites
from bot.handlers.core.commands import descriptions
from bot.handlers.schedules.prompts import check_schedules
from bot.handlers.wiring import every_route
from bot.interpreter import favour_replies
from bot.problem import Problem
from bot.running import control, tunnel, without_database
from bot.running.sms_setup import configured_sms
from bot.settings import Settings, load_settings
from bot.township.loading import load_or_last_good
from bot.township.township import Township
from bot.web.files import FileLinks
from bot.web.server import serving
from storage.contacts import Contacts
from storage.failures import failure_of
from storage.folder import DataFolder

log = logging.getLogger(__name__)
REOPEN_SECONDS = 30.0
REBIND_SECONDS = 5.0


class LineCredentials(NamedTuple):
    secret: str
    token: str


async def serve_until_stopped() -> None:
    """Reads the settings again each time that set-up asks for a restart."""
    while await serve(load_settings(to_run=True)) == "restart":
        log.info("restarting, as set-up asked")


async def serve(settings: Settings) -> control.Request | None:
    """Returns the request that ended it."""
    began = time.time()
    every_route()  # handlers declare the kinds of scheduled report
    township, _ = load_or_last_good(settings.folder, check_schedules)  # the watchdog tells of a mistake
    with only_copy(settings.folder):
        async with control.obeying(settings.folder) as heard, AsyncExitStack() as stack:
            app = await _open(stack, settings, township, Clock())
            await stack.enter_async_context(web_server(app, settings))
            apps = ", ".join(app.services.channels)
            log.info(township.t("cli.run.started", township=township.name, apps=apps))
            async with app.services.context() as context:
                if await invites.founding_code(context):
                    log.warning(township.t("cli.run.no_commander"))
            favour_replies()
            control.note_start(settings.folder, began)
            await app.serve()
    return heard.request


async def _open(stack: AsyncExitStack, settings: Settings, township: Township, clock: Clock) -> App:
    """While the database will not open, messages are relayed to the desk. With no desk known, it refuses."""
    lifeline = Lifeline(township, clock, {}, Contacts.load(settings.folder))
    while True:
        try:
            channels = configured_channels(settings, township, clock)
            return await stack.enter_async_context(App.open(settings, township, clock, channels))
        except sqlite3.DatabaseError as error:
            if not (lifeline.contacts.desk and (failure := failure_of(error))):
                raise
        channels = configured_channels(settings, township, clock)
        await without_database.relay(settings, channels, lifeline, failure, REOPEN_SECONDS)


@asynccontextmanager
async def web_server(app: App, settings: Settings) -> AsyncIterator[None]:
    """Another program may take the port at boot. If a desk can be told, the bot runs and waits for it."""
    routes, host, port = app.routes(), settings.http_host, settings.http_port

    async def bind_when_free() -> None:
        while app.watchdog.port_trouble:
            await asyncio.sleep(REBIND_SECONDS)
            with suppress(Problem):
                await server.enter_async_context(serving(routes, host, port))
                app.watchdog.port_trouble = None

    async with AsyncExitStack() as server, AsyncExitStack() as waiting:
        try:
            await server.enter_async_context(serving(routes, host, port))
        except Problem as problem:
            in_use = getattr(problem.__cause__, "errno", None) == errno.EADDRINUSE
            if not app.lifeline.contacts.desk or (in_use and await _a_bot_answers(host, port)):
                raise
            app.watchdog.port_trouble = problem
            waiting.callback(asyncio.create_task(bind_when_free()).cancel)
        async with tunnel.opened(routes, settings):
            yield


async def _a_bot_answers(host: str, port: int) -> bool:
    """A copy started from another folder would share the token, and split the reports."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    with suppress(aiohttp.ClientError, TimeoutError):
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(total=3)) as session,
            session.get(
                URL.build(scheme="http", host=host, port=port, path="/healthz"), allow_redirects=False
            ) as answer,
        ):
            return b'"stalled"' in await answer.content.read(200)
    return False


def configured_channels(settings: Settings, township: Township, clock: Clock) -> list[Channel]:
    """Each SDK is imported only if its platform is used: LINE's takes a second."""
    channels: list[Channel] = []
    line = line_credentials(settings)
    if token := _revealed(settings.telegram_token):
        from bot.channels.telegram.channel import TelegramChannel

        folder, commands = settings.folder.root, descriptions(township.t)
        channels.append(TelegramChannel(token, settings.telegram_api_url, folder, clock, commands))
    if line:
        from bot.channels.line.channel import LineChannel
        from bot.channels.line.drawing import Painter

        painter = Painter(_file_links(settings, township), township.t("files.no_address"))
        channels.append(LineChannel(line.secret, line.token, settings.line_api_url, clock, painter))
    if not channels:
        raise Problem("cli.run.no_channel")
    return [*channels, *configured_sms(settings, township, clock)]


def line_credentials(settings: Settings) -> LineCredentials | None:
    secret, token = _revealed(settings.line_channel_secret), _revealed(settings.line_access_token)
    if not (secret or token):
        return None
    for name, value in (("EOCBOT_LINE_CHANNEL_SECRET", secret), ("EOCBOT_LINE_ACCESS_TOKEN", token)):
        if not value:
            raise Problem("cli.line.half_set", name=name)
        if not re.fullmatch(r"[!-~]+", value):
            raise Problem("cli.line.garbled", name=name)
    return LineCredentials(secret, token)


def _revealed(secret: SecretStr | None) -> str:
    return secret.get_secret_value().strip() if secret else ""


def _file_links(settings: Settings, township: Township) -> FileLinks | None:
    if settings.public_url and settings.public_url.startswith("https://"):
        return FileLinks(settings.folder, settings.public_url)
    log.warning(township.t("cli.line.no_address"))
    return None


@contextmanager
def only_copy(folder: DataFolder) -> Iterator[None]:
    """The system frees the lock when its process dies, so a crash leaves nothing to clean up."""
    folder.create()
    try:
        held = FileLock(folder.lock, mode=0o600).acquire(timeout=0.2)  # set-up may be looking at it
    except Timeout as error:
        raise Problem("cli.run.second_copy", path=folder.root) from error
    with held:
        yield


def run_until_stopped(main: Coroutine[Any, Any, None]) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("bot").setLevel(logging.INFO)  # ours alone: httpx logs each URL at INFO, token and all
    allocator.keep_one_heap()

    async def stoppable() -> None:
        task = asyncio.ensure_future(main)
        with suppress(NotImplementedError):  # Windows has only Ctrl+C
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
        await task

    with suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(stoppable())
