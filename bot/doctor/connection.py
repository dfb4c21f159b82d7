"""The way out of the office: the proxy, the certificates, and the alert feed beyond them."""

import asyncio
import os
import re
import ssl
from collections.abc import Iterator

from bot import network
from bot.doctor.finding import Finding, fault, ok, warning
from bot.handlers.alerts.fetching import SlowDown, fetch
from bot.problem import Problem
from bot.reading.feeds.cap import read_feed
from bot.settings import Settings


def way_out(settings: Settings) -> Iterator[Finding]:
    """Only what is set. The platforms' checks then show whether it works."""
    url = settings.telegram_api_url or settings.line_api_url or "https://api.telegram.org"
    if proxy := network.proxy_for(url):
        yield ok("network.proxy", host=proxy.host, port=proxy.port)
    elif network.proxy_setting(url):
        yield warning("network.odd_proxy")
    if ca_file := os.environ.get(network.CA_FILE):
        try:
            network.trust(ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ca_file)
        except (OSError, ValueError):
            yield fault("network.bad_ca_file", path=ca_file)
        else:
            yield ok("network.ca_file", path=ca_file)


def alert_key(settings: Settings) -> Iterator[Finding]:
    """Without one NCDR answers all the same, and leaves most agencies' alerts out."""
    url = (settings.alert_feed_url or "").lower()
    if re.match(r"https?://[\w.-]*ncdr\.nat\.gov\.tw/", url) and not (
        settings.alert_feed_key or "apikey=" in url
    ):
        yield warning("feed.no_key")


async def alert_feed(settings: Settings, seconds: float) -> list[Finding]:
    if not (url := settings.alert_feed_url):
        return []
    try:
        async with asyncio.timeout(seconds):
            entries = read_feed(await fetch(url, url, key=settings.alert_feed_key))
    except SlowDown:  # the running bot may have just asked
        return [warning("feed.busy")]
    except TimeoutError:
        return [fault("feed.dead", cause=Problem("alert.bad.unreachable", cause="TimeoutError"))]
    except Problem as problem:
        return [fault("feed.dead", cause=problem)]
    issuers = ", ".join(sorted({entry.issuer[:40] for entry in entries} - {""}))
    return [ok("feed.read", count=len(entries)), *([ok("feed.issuers", issuers=issuers)] if issuers else [])]
