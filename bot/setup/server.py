"""Serves set-up on this computer alone, below a secret path that is new at each start."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.demo.guard import guarded
from bot.settings import load_settings
from bot.setup.pages import SetupPages
from bot.setup.processes import Bot
from bot.setup.session import Session
from bot.web.server import serving

HOST = "127.0.0.1"
_LARGEST_UPLOAD = 2**30  # a county's door plates; an upload waits on disk


@asynccontextmanager
async def opened(port: int, *, supervised: bool = False) -> AsyncIterator[str]:
    """Yields the address."""
    folder, key = load_settings(to_run=True).folder, secrets.token_urlsafe(24)
    with TemporaryDirectory(prefix="eocbot-setup-") as scratch:
        session = Session(folder, Bot(folder, supervised=supervised), Path(scratch))
        routes = guarded(SetupPages(session, key).routes())
        async with aclosing(session.bot), serving(routes, HOST, port, largest_body=_LARGEST_UPLOAD) as bound:
            try:
                yield f"http://{HOST}:{bound}/{key}/"
            finally:
                for task in (session.trial, session.fetching):
                    if task:
                        task.cancel()
                        await asyncio.wait([task])


async def host(port: int, ready: Callable[[str], None], *, supervised: bool) -> None:
    """Runs until cancelled."""
    async with opened(port, supervised=supervised) as address:
        ready(address)
        await asyncio.Event().wait()
