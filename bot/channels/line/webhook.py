"""Where LINE posts its events. They are on our disk before it gets its 200, and no call is made meanwhile."""

import asyncio
import base64
import hmac
import json
import logging
from collections.abc import Callable

from aiohttp import web

from bot.channels.base import Accept, NotStored
from bot.channels.line.actions import Json
from bot.chat import Update

log = logging.getLogger(__name__)
PATH = "/line/webhook"
Read = Callable[[Json], Update | None]


def route(secret: str, read: Read, accept: Accept, on_call: Callable[[], None]) -> web.RouteDef:
    async def receive(request: web.Request) -> web.Response:
        body = await request.read()  # the server answers 413 to one that is too large
        if not _is_signed(body, request.headers.get("x-line-signature", ""), secret):
            log.warning("a call to the LINE webhook had a wrong signature: is the channel secret right?")
            return web.Response(status=403, text="wrong signature")
        on_call()
        try:
            events = list(json.loads(body)["events"])
        except (ValueError, KeyError, TypeError):
            return web.Response(status=400, text="no list of events")
        updates = [update for event in events if (update := _readable(event, read))]
        try:
            if updates:
                # LINE hangs up after two seconds, which cancels this handler, and may never send them again.
                await asyncio.shield(accept(sorted(updates, key=lambda update: update.sent_at)))
        except NotStored:
            return web.Response(status=503, text="send them again")
        return web.json_response({})

    return web.post(PATH, receive)


def _is_signed(body: bytes, signature: str, secret: str) -> bool:
    expected = base64.b64encode(hmac.digest(secret.encode(), body, "sha256"))
    return hmac.compare_digest(expected, signature.encode(errors="replace"))


def _readable(event: Json, read: Read) -> Update | None:
    """One odd event must not spoil its batch."""
    try:
        return read(event)
    except Exception as error:
        log.error("a LINE event cannot be read: %s", type(error).__name__)
        return None
