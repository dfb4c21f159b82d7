"""A public address from ngrok. It leads to a server of its own, which has only what LINE needs."""

import asyncio
import logging
import re
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

from aiohttp import web
from yarl import URL

from bot.problem import Problem
from bot.settings import Settings
from bot.web.server import serving

if TYPE_CHECKING:
    from ngrok import Session

log = logging.getLogger(__name__)
RETRY_SECONDS = 15.0
_PATIENCE_SECONDS = 15
_PUBLIC = ("/line/webhook", "/files/")


@asynccontextmanager
async def opened(routes: Iterable[web.AbstractRouteDef], settings: Settings) -> AsyncIterator[None]:
    """The bot never waits for it. While it is down, LINE's test of the webhook fails and the desk is told."""
    if not (settings.ngrok_token and settings.public_url):
        yield
        return
    token, domain = settings.ngrok_token.get_secret_value().strip(), URL(settings.public_url).host or ""
    public = [each for each in routes if isinstance(each, web.RouteDef) and each.path.startswith(_PUBLIC)]
    async with serving(public, "127.0.0.1", 0) as port:
        keeping = asyncio.create_task(_keep_open(token, domain, port))
        try:
            yield
        finally:
            keeping.cancel()
            await asyncio.wait([keeping])


async def check_token(token: str) -> None:
    async with _session(token):
        pass


async def _keep_open(token: str, domain: str, port: int) -> None:
    while True:
        try:
            async with _session(token) as session:
                endpoint = session.http_endpoint().domain(domain)
                async with asyncio.timeout(_PATIENCE_SECONDS):
                    listener = await endpoint.listen_and_forward(f"http://127.0.0.1:{port}")
                log.info("ngrok forwards %s", listener.url())
                await asyncio.Event().wait()  # from here the SDK reconnects by itself
        except Problem as problem:
            log.error("no tunnel from ngrok: %s", problem.values.get("cause", "its package is not installed"))
        await asyncio.sleep(RETRY_SECONDS)


@asynccontextmanager
async def _session(token: str) -> AsyncIterator["Session"]:
    try:
        import ngrok
    except ImportError:
        raise Problem("setup.line.no_ngrok") from None
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            session = await ngrok.SessionBuilder().authtoken(token).connect()
        try:
            yield session
        finally:
            with suppress(Exception):
                await asyncio.wait_for(session.close(), 2)
    except Exception as error:  # the SDK has no class of its own, and its words may quote the token
        code = re.search(r"ERR_NGROK_\d+", str(error))
        raise Problem("setup.line.ngrok_failed", cause=code[0] if code else type(error).__name__) from None
