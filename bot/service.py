"""The bot as a long-running process: one copy to a data folder, a log without secrets, a clean stop."""

import asyncio
import logging
import signal
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from filelock import FileLock, Timeout

from bot.app import App
from bot.channels.base import Channel
from bot.clock import Clock
from bot.eoc import invites
from bot.handlers.commands import descriptions
from bot.problem import Problem
from bot.settings import Settings
from bot.township.loading import load_township
from bot.township.township import Township
from bot.web.server import serving
from storage.folder import DataFolder

log = logging.getLogger(__name__)


async def serve(settings: Settings) -> None:
    township, clock = load_township(settings.folder), Clock()
    with only_copy(settings.folder):
        channels = configured_channels(settings, township, clock)
        async with (
            App.open(settings, township, clock, channels) as app,
            serving(app.routes(), settings.http_host, settings.http_port),
        ):
            apps = ", ".join(app.office.channels)
            log.info(township.t("cli.run.started", township=township.name, apps=apps))
            async with app.office.scene() as scene:
                if await invites.founding_code(scene):
                    log.warning(township.t("cli.run.no_commander"))
            await app.serve()


def configured_channels(settings: Settings, township: Township, clock: Clock) -> list[Channel]:
    channels: list[Channel] = []
    if token := settings.telegram_token:
        from bot.channels.telegram.channel import TelegramChannel

        folder, commands = settings.folder.root, descriptions(township.t)
        channels.append(
            TelegramChannel(
                token.get_secret_value().strip(), settings.telegram_api_url, folder, clock, commands
            )
        )
    if not channels:
        raise Problem("cli.run.no_channel")
    return channels


@contextmanager
def only_copy(folder: DataFolder) -> Iterator[None]:
    """The system frees the lock when its process dies, so a crash leaves nothing to clean up."""
    folder.create()
    try:
        held = FileLock(folder.lock, mode=0o600).acquire(timeout=0)
    except Timeout as error:
        raise Problem("cli.run.second_copy", path=folder.root) from error
    with held:
        yield


def run_until_stopped(main: Coroutine[Any, Any, None]) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("bot").setLevel(logging.INFO)  # ours alone: httpx logs each URL at INFO, token and all

    async def stoppable() -> None:
        task = asyncio.ensure_future(main)
        with suppress(NotImplementedError):  # Windows has only Ctrl+C
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
        await task

    with suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(stoppable())
