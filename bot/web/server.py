"""Starts and stops the web server."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from aiohttp import web

from bot.problem import Problem

LARGEST_BODY = 2**20


@asynccontextmanager
async def serving(
    routes: Iterable[web.AbstractRouteDef], host: str, port: int, *, largest_body: int = LARGEST_BODY
) -> AsyncIterator[int]:
    """Yields the port, which the system chooses if it is given as 0."""
    application = web.Application(client_max_size=largest_body)
    application.add_routes(routes)
    # No access log: addresses hold secrets.
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1, handler_cancellation=True)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except OSError as error:
            raise Problem("cli.run.port", host=host, port=port, cause=error.strerror) from error
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()
