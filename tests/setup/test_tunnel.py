"""What ngrok is given to forward. A stand-in takes the SDK's place, so no tunnel is opened."""

import asyncio
import sys

from aiohttp import ClientSession
from pydantic import SecretStr

from bot.running import tunnel
from tests.support.town import township


class Ngrok:
    """The calls of the SDK's builders. The first connection is refused, in words that quote the token."""

    def __init__(self):
        self.tries, self.closed, self.target = 0, False, asyncio.Future()
        self.SessionBuilder = self.http_endpoint = lambda: self

    def authtoken(self, token):
        self.token = token
        return self

    def domain(self, name):
        self.name = name
        return self

    def url(self):
        return f"https://{self.name}"

    async def connect(self):
        self.tries += 1
        if self.tries == 1:
            raise ValueError("failed to connect session", f"Your authtoken: {self.token}", "ERR_NGROK_105")
        return self

    async def listen_and_forward(self, url):
        self.target.set_result(url)
        return self

    async def close(self):
        self.closed = True


async def test_it_tries_again_and_exposes_only_the_webhook_and_the_files(tmp_path, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "ngrok", ngrok := Ngrok())
    monkeypatch.setattr(tunnel, "RETRY_SECONDS", 0)
    async with township(tmp_path, "line", cast=False) as town:
        settings = town.settings.model_copy(update={"ngrok_token": SecretStr("hush")})
        async with tunnel.opened(routes := town.app.routes(), settings), ClientSession() as http:
            town.platform.bot_url = target = await ngrok.target
            assert await town.platform.post() == 200
            assert await town.platform.post(secret="wrong") == 403
            private = [
                each for each in routes if not getattr(each, "path", "").startswith(("/line/", "/files/"))
            ]
            assert private
            for route in private:
                path = getattr(route, "path", None) or route.prefix
                assert (await http.request(getattr(route, "method", "GET"), target + path)).status == 404
    assert (ngrok.name, ngrok.closed) == ("eoc.invalid", True)
    assert "ERR_NGROK_105" in caplog.text
    assert "hush" not in caplog.text
