import re
from contextlib import AsyncExitStack

import aiohttp
import pytest

from bot.web.board import feed
from bot.web.server import serving
from tests.support.browser import page  # noqa: F401


class Wall:
    """The town's web server, and one browser's worth of cookies."""

    def __init__(self, town, http):
        self.town, self.http, self.port = town, http, 0
        self._running = AsyncExitStack()

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}/board/"

    async def start(self):
        """On the same port as last time."""
        server = serving(self.town.app.routes(), "127.0.0.1", self.port)
        self.port = await self._running.enter_async_context(server)

    async def stop(self):
        await self._running.aclose()

    async def code_for(self, actor):
        return re.search(r"/board/#(\S+)", (await actor.say("/board")).text)[1]

    async def enter(self, code, **how):
        return await self.http.post(self.address + "enter", data=code, **how)

    async def sign_in(self, actor):
        assert (await self.enter(await self.code_for(actor))).ok

    async def get(self, path):
        answer = await self.http.get(self.address + path)
        await answer.read()
        return answer

    async def post(self, path, body):
        answer = await self.http.post(self.address + path, data=body)
        await answer.read()
        return answer

    async def changes(self, earlier=None):
        return await (await self.get(f"changes?since={earlier['head']['cursor'] if earlier else ''}")).json()

    async def lets_us_in(self):
        return (await self.get("changes")).ok


@pytest.fixture
async def wall(telegram_town, monkeypatch):
    monkeypatch.setattr(feed, "BUSY_SECONDS", 0)
    monkeypatch.setattr(feed, "QUIET_SECONDS", 0)
    async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) as http:
        wall = Wall(telegram_town, http)
        await wall.start()
        yield wall
        await wall.stop()
