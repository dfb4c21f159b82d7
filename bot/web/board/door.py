"""The session cookie: giving it, checking it and taking it back."""

import sqlite3
from contextlib import suppress
from datetime import timedelta

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.eoc.centre import Centre
from bot.eoc.people import board_passes
from bot.web.site import Site
from storage.board_passes import BoardPass
from storage.database import Db

_COOKIE_LIFE = timedelta(days=400)  # the most that browsers allow; the session's own life is what counts
_RENEW_EVERY = timedelta(hours=12)


class Door:
    def __init__(self, site: Site) -> None:
        self._services = site.services
        # Cookies ignore the port, so the practice room would otherwise sign the real wall out.
        self._cookie = f"eocbot_board_{site.services.settings.http_port}"

    def guarded(self, handler: Handler) -> Handler:
        async def checked(request: web.Request) -> web.StreamResponse:
            return await handler(request) if await self.session(request) else web.Response(status=401)

        return checked

    async def session(self, request: web.Request) -> BoardPass | None:
        if not (secret := request.cookies.get(self._cookie)):
            return None
        async with self._services.database.snapshot() as db:
            centre = self._centre(db)
            session = await board_passes.find_session(centre, secret)
        if session and session.expires_at < centre.now + board_passes.SESSION_LIFE - _RENEW_EVERY:
            with suppress(sqlite3.OperationalError):  # a full disk need not darken the wall as well
                await self._renew(secret)
        return session

    async def enter(self, request: web.Request) -> web.Response:
        """Exchanges a code for a session cookie. It is a POST, as chat apps open links to preview them."""
        written = (await request.read())[:500].decode(errors="replace")
        async with self._services.database.snapshot() as db:  # so that wrong guesses hold up no writer
            if not await board_passes.find_code(self._centre(db), written):
                return web.Response(status=401)
        async with self._services.context() as context:
            secret = await board_passes.redeem(context, written)
        if not secret:
            return web.Response(status=401)
        response = web.Response(status=204)
        response.set_cookie(
            self._cookie,
            secret,
            max_age=int(_COOKIE_LIFE.total_seconds()),
            path="",  # the browser then takes the board's own, even under a proxy's prefix
            secure=request.headers.get("Origin", "").startswith("https://"),
            httponly=True,
            samesite="Lax",
        )
        return response

    async def leave(self, request: web.Request) -> web.Response:
        async with self._services.context() as context:
            if session := await board_passes.find_session(context, request.cookies[self._cookie]):
                await session.delete(context.db)
        return web.Response(status=204)

    async def _renew(self, secret: str) -> None:
        async with self._services.context() as centre:
            if session := await board_passes.find_session(centre, secret):
                session.expires_at = centre.now + board_passes.SESSION_LIFE
                await session.save(centre.db)

    def _centre(self, db: Db) -> Centre:
        return Centre(db, self._services.clock.now(), self._services.township)
