import asyncio

import aiohttp
import pytest

from bot import limits
from bot.demo.hosting import HOST, host, routes
from bot.demo.room import Room
from bot.web.server import serving
from tests.support.browser import page  # noqa: F401


class Visitor:
    """Uses a room as its page does, over HTTP. The workers run only between acts, so nothing races."""

    def __init__(self, room, http):
        self.room, self.http = room, http

    async def act(self, name, **details):
        return await self._settled(self.http.post(f"/practice/{name}", json=details))

    async def attach(self, content, **query):
        return await self._settled(self.http.post("/practice/attach", params=query, data=content))

    async def state(self):
        return await (await self.http.get("/practice/state")).json()

    async def hint(self):
        hint = (await self.state())["hint"]
        return hint["key"], hint["part"]

    async def chat(self, part):
        return [b for b in (await self.state())["bubbles"] if b["chat"] == f"practice:{part}"]

    async def press(self, part, label, in_group=False):
        """Returns the pop-up."""
        bubble, button = next(
            (bubble, button)
            for bubble in reversed(await self.chat("group" if in_group else part))
            for row in bubble["message"]["buttons"]
            for button in row
            if label in button["label"]
        )
        answer = await self.act(
            "press", part=part, in_group=in_group, bubble=bubble["id"], data=button["data"]
        )
        return (await answer.json())["popup"]

    async def report(self, part="chief"):
        await self.act("say", part=part, text="/report")
        await self.press(part, "路樹")
        await self.act("pin", part=part, latitude=23.856291, longitude=120.529008)
        await self.press(part, "送出")

    async def _settled(self, request):
        answer = asyncio.ensure_future(request)
        while not answer.done():  # a press is answered only once it has been handled
            await asyncio.wait([answer], timeout=0.02)
            await self.room.app.settle()
        await self.room.app.settle()
        return answer.result()


@pytest.fixture
def language():
    return "zh-TW"


@pytest.fixture
async def room(language):
    async with Room.open("彰化縣北斗鎮", language, f"http://{HOST}") as room:
        yield room


@pytest.fixture
async def visitor(room):
    async with (
        serving(routes(room), HOST, 0, largest_body=limits.FILE_BYTES + 1) as port,
        aiohttp.ClientSession(f"http://{HOST}:{port}") as http,
    ):
        yield Visitor(room, http)


@pytest.fixture
async def address():
    """Of a room that is hosted as `eocbot demo` hosts it."""
    ready = asyncio.get_running_loop().create_future()
    hosting = asyncio.create_task(host("彰化縣北斗鎮", "zh-TW", 0, ready.set_result))
    await asyncio.wait([ready, hosting], return_when=asyncio.FIRST_COMPLETED)
    yield (hosting if hosting.done() else ready).result()
    hosting.cancel()
    await asyncio.wait([hosting])
