"""Clerks at the desk, each with cookies of their own, asking what its page would ask."""

import re
from contextlib import AsyncExitStack, asynccontextmanager

import aiohttp

from bot.web.server import serving


class Clerk:
    def __init__(self, http):
        self.http, self.status = http, None

    async def get(self, path):
        return await self._read(await self.http.get(path))

    async def post(self, path, data=None, **body):
        how = {"json": body} if data is None else {"data": data}
        return await self._read(await self.http.post(path, headers={"X-Desk": ""}, **how))

    async def call(self, words, **more):
        return await self.post("call", words=words, **more)

    async def rows(self):
        return {row["id"]: row for row in (await self.get("changes"))["cases"]}

    async def act(self, action, *ids, seen=None, **details):
        seen = seen or await self.rows()
        return await self.post("act", action=action, cases={n: seen[n]["version"] for n in ids}, **details)

    async def _read(self, response):
        self.status = response.status
        return await (response.json() if response.content_type == "application/json" else response.read())


class Office:
    def __init__(self, town, stack):
        self.town, self.port, self._stack, self._server = town, 0, stack, AsyncExitStack()

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}/desk/"

    async def start(self):
        """On the same port as last time."""
        server = serving(self.town.app.routes(), "127.0.0.1", self.port)
        self.port = await self._server.enter_async_context(server)

    async def stop(self):
        await self._server.aclose()

    async def code_for(self, actor):
        return re.search(r"/desk/#(\S+)", (await actor.say("/desk")).text)[1]

    async def visitor(self):
        http = aiohttp.ClientSession(self.address, cookie_jar=aiohttp.CookieJar(unsafe=True))
        return Clerk(await self._stack.enter_async_context(http))

    async def sign_in(self, actor):
        clerk = await self.visitor()
        assert await clerk.post("enter", await self.code_for(actor)) == {}
        return clerk

    async def open_in(self, page, actor):
        await page.goto(f"{self.address}#{await self.code_for(actor)}")
        await page.get_by_role("button", name="登入").press("Enter")
        await page.locator("#tally:not(:empty)").wait_for()


@asynccontextmanager
async def office_of(town):
    async with AsyncExitStack() as stack:
        office = Office(town, stack)
        await office.start()
        stack.push_async_callback(office.stop)
        yield office
