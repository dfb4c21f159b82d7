"""One request to the alert feed, or to an alert that it links to."""

import asyncio
from datetime import timedelta

import aiohttp
from pydantic import SecretStr
from yarl import URL

from bot import network
from bot.problem import Problem
from bot.reading.feeds.cap import LARGEST_MB

BETWEEN_REQUESTS = timedelta(seconds=3)  # NCDR refuses anything faster
_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_HOPS = 3


class SlowDown(Problem):
    def __init__(self, wait: timedelta) -> None:
        super().__init__("alert.bad.refused")
        self.wait = wait


def within_site(link: str, feed: str) -> str | None:
    """The address to ask for, if it is on the feed's host or a sibling of it. The feed is not trusted."""
    try:
        home = URL(feed)
        url = home.join(URL(link))
        same_site = url.host == home.host or _is_sibling(url.host or "", home.host or "")
    except ValueError:
        return None
    if url.scheme not in ("http", "https") or not same_site or url.explicit_port != home.explicit_port:
        return None
    return str(url.with_scheme("https") if home.scheme == "https" else url)


async def fetch(url: str, feed: str, largest_mb: int = LARGEST_MB, key: SecretStr | None = None) -> bytes:
    """Raises a Problem that names no address, because the feed's may hold a key."""
    try:
        async with network.session(url, timeout=aiohttp.ClientTimeout(total=20)) as session:
            for _ in range(_MOST_HOPS):
                async with session.get(_with_key(url, feed, key), allow_redirects=False) as response:
                    if response.status not in _REDIRECTS:
                        return await _body(response, largest_mb)
                    moved = str(response.url.join(URL(response.headers.get("Location", ""))))
                if not (url := within_site(moved, feed) or ""):
                    break
                await asyncio.sleep(BETWEEN_REQUESTS.total_seconds())
    except (aiohttp.ClientError, TimeoutError, ValueError) as error:
        raise Problem("alert.bad.unreachable", cause=network.cause_of(error)) from None
    raise Problem("alert.bad.redirected")


def _with_key(url: str, feed: str, key: SecretStr | None) -> URL:
    """As NCDR takes it. It goes to the feed's own host and to no other."""
    address = URL(url)
    if key and address.host == URL(feed).host:
        return address.update_query(apikey=key.get_secret_value().strip())
    return address


async def _body(response: aiohttp.ClientResponse, largest_mb: int) -> bytes:
    if response.status == 429:
        seconds = response.headers.get("Retry-After", "")
        raise SlowDown(timedelta(seconds=int(seconds[:6]) if seconds.isdecimal() else 0))
    if response.status != 200:
        raise Problem("alert.bad.status", status=response.status)
    body = bytearray()
    async for chunk in response.content.iter_chunked(2**16):
        body += chunk
        if len(body) > largest_mb * 2**20:
            raise Problem("file.too_large", most=largest_mb)
    return bytes(body)


def _is_sibling(host: str, home: str) -> bool:
    """Under the same parent domain, unless that could be one that anybody registers in, such as gov.tw."""
    parent = home.split(".")[1:]
    if len(parent) < 2 or not parent[-1].isalpha() or (len(parent) == 2 and len(parent[-1]) == 2):
        return False
    return host.split(".")[-len(parent) :] == parent
