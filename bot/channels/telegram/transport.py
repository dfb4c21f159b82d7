"""Carries python-telegram-bot's requests over aiohttp, which needs a fraction of httpx's CPU for each."""

import json
from typing import Any

import aiohttp
from telegram.error import NetworkError, TimedOut
from telegram.request import BaseRequest, RequestData

from bot import network

API_URL = "https://api.telegram.org"
_PATIENCE = 10.0  # seconds, unless a call asks for more


class Transport(BaseRequest):
    def __init__(self, api_url: str) -> None:
        self._api_url = api_url
        self.date: str | None = None  # of the latest answer
        self._session: aiohttp.ClientSession | None = None

    @property
    def read_timeout(self) -> float:
        return _PATIENCE

    async def initialize(self) -> None:
        """The session is made by the first request."""

    async def shutdown(self) -> None:
        if self._session:
            await self._session.close()

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        write_timeout: Any = None,
        connect_timeout: Any = None,
        pool_timeout: Any = None,
    ) -> tuple[int, bytes]:
        """Errors give only their kind, because the URL holds the token."""
        self._session = self._session or network.session(self._api_url)
        seconds = _PATIENCE + sum(
            each for each in (read_timeout, write_timeout) if isinstance(each, int | float)
        )
        timeout = aiohttp.ClientTimeout(total=seconds, sock_connect=5)
        try:
            async with self._session.request(
                method, url, data=_form(request_data), timeout=timeout, allow_redirects=False
            ) as response:
                body = await response.read()
        except TimeoutError:
            raise TimedOut from None
        except (aiohttp.ClientError, OSError) as error:
            raise NetworkError(network.cause_of(error)) from None
        is_file = method == "GET" and response.status == 200 and response.content_type != "text/html"
        if not (is_file or _is_telegrams(body)):
            raise NetworkError(f"status {response.status}, not from Telegram")
        self.date = response.headers.get("Date")
        return response.status, body


def _is_telegrams(body: bytes) -> bool:
    """The library goes by the status alone, and would take a web filter's 403 for a person's block."""
    try:
        answer = json.loads(body.decode(errors="replace"))
        return ("result" if answer["ok"] else "description") in answer
    except (ValueError, KeyError, TypeError):
        return False


def _form(request: RequestData | None) -> aiohttp.FormData | None:
    if request is None:
        return None
    form = aiohttp.FormData(request.json_parameters, quote_fields=False)  # Chinese file names stay readable
    for name, (filename, content, content_type) in request.multipart_data.items():
        form.add_field(name, content, filename=filename, content_type=content_type)
    return form
