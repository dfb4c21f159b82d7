"""What stands before every address of the desk: the session, the guard against forgery, and the headers."""

import json
import sqlite3
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, Field, ValidationError

from bot.eoc.people import desk_passes
from bot.handlers.core.context import Context, Services
from bot.problem import Problem
from bot.web.server import LARGEST_BODY
from storage.database import Db, is_disk_trouble
from storage.failures import DatabaseLost
from storage.people import Person
from storage.record import Missing
from storage.situation import read_aside

Json = dict[str, Any]
Id = Annotated[int, Field(ge=0, lt=2**53)]
Body = TypeVar("Body", bound=BaseModel)

# Our page sends the id of the person whom it shows. Another site cannot add a header without our leave.
_OURS = "X-Desk"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self';"
        " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


@dataclass(frozen=True)
class DeskRequest:
    """One request by someone who is signed in, inside a transaction or a snapshot."""

    context: Context
    person: Person
    request: web.Request
    content: bytes

    def body(self, shape: type[Body]) -> Body:
        return shape.model_validate_json(self.content)


View = Callable[[DeskRequest], Awaitable[Json]]


class _SignedOut(Exception):
    pass


class DeskDoor:
    def __init__(self, services: Services) -> None:
        self._services = services
        # Cookies ignore the port, so the practice room would otherwise sign the real desk out.
        self._cookie = f"eocbot_desk_{services.settings.http_port}"

    def public(self, serve: Callable[[Services, web.Request], Awaitable[web.StreamResponse]]) -> Handler:
        async def handle(request: web.Request) -> web.StreamResponse:
            response = await self._answer(serve, request)
            response.headers.update(_HEADERS)
            return response

        return handle

    def reading(self, view: View) -> Handler:
        """The view gets a snapshot, in a thread, so it holds up no reply in the chat."""

        async def serve(services: Services, request: web.Request) -> web.Response:
            content = await request.read()

            async def read(db: Db) -> bytes:
                context = self._context(db)
                return _encoded(
                    await view(DeskRequest(context, await self._who(context, request), request, content))
                )

            return _as_json(await read_aside(services.database, read))

        return self.public(serve)

    def writing(self, view: View) -> Handler:
        """The session is checked, the change made and its listeners run in one transaction."""

        async def serve(services: Services, person: Person, request: web.Request) -> web.Response:
            content = await request.read()
            async with services.context() as context:
                answer = await view(DeskRequest(context, await self._who(context, request), request, content))
            return _as_json(_encoded(answer))

        return self.signed_in(serve)  # so that a stranger's request holds up no writer

    def signed_in(
        self, serve: Callable[[Services, Person, web.Request], Awaitable[web.StreamResponse]]
    ) -> Handler:
        async def checked(services: Services, request: web.Request) -> web.StreamResponse:
            async with services.database.snapshot() as db:
                person = await self._who(self._context(db), request)
            return await serve(services, person, request)

        return self.public(checked)

    async def enter(self, services: Services, request: web.Request) -> web.Response:
        """Exchanges a code for a session cookie. It is a POST, as chat apps open links to preview them."""
        written = (await request.read())[:500].decode(errors="replace")
        async with services.database.snapshot() as db:
            if not await desk_passes.find_code(self._context(db), written):
                raise Problem("desk.bad_code")
        async with services.context() as context:
            if not (secret := await desk_passes.redeem(context, written)):
                raise Problem("desk.bad_code")
            await desk_passes.end(context, request.cookies.get(self._cookie, ""))
        response = _as_json(b"{}")
        is_secure = request.headers.get("Origin", "").startswith("https://")
        # With no path the browser takes the desk's own, even under a proxy's prefix.
        response.set_cookie(self._cookie, secret, path="", secure=is_secure, httponly=True, samesite="Strict")
        return response

    async def leave(self, services: Services, request: web.Request) -> web.Response:
        async with services.database.snapshot() as db:
            await self._who(self._context(db), request)
        async with services.context() as context:
            await desk_passes.end(context, request.cookies[self._cookie])
        return _as_json(b"{}")

    async def _answer(
        self, serve: Callable[[Services, web.Request], Awaitable[web.StreamResponse]], request: web.Request
    ) -> web.StreamResponse:
        t, headers = self._services.township.t, request.headers
        is_ours = _OURS in headers and headers.get("Sec-Fetch-Site", "same-origin") == "same-origin"
        if request.method == "POST" and not is_ours:
            return _refusal(403, t("desk.forged"))
        try:
            return await serve(self._services, request)
        except _SignedOut:
            return _refusal(401, t("desk.not_signed_in"))
        except Problem as problem:
            return _refusal(409, problem.worded(t))
        except web.HTTPRequestEntityTooLarge:
            return _refusal(413, t("file.too_large", most=LARGEST_BODY // 2**20))
        except Missing:
            return _refusal(404, t("desk.missing"))
        except ValidationError as error:
            name = next((part for part in reversed(error.errors()[0]["loc"]) if isinstance(part, str)), "")
            label = t(key) if (key := f"desk.page.{name}") in t else name or "JSON"
            return _refusal(400, t("desk.bad_value", name=label))
        except (sqlite3.DatabaseError, DatabaseLost) as error:
            if not is_disk_trouble(error):
                raise
            return _refusal(503, t("desk.cannot_store"))

    async def _who(self, context: Context, request: web.Request) -> Person:
        """A tab that still shows the last clerk must not act as the next one."""
        person = await desk_passes.holder(context, request.cookies.get(self._cookie, ""))
        if not person or request.headers.get(_OURS, "") not in ("", str(person.id)):
            raise _SignedOut
        return person

    def _context(self, db: Db) -> Context:
        return Context(self._services, db, self._services.clock.now())


def _encoded(answer: Json) -> bytes:
    return json.dumps(answer, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")


def _as_json(body: bytes, status: int = 200) -> web.Response:
    return web.Response(body=body, status=status, content_type="application/json")


def _refusal(status: int, cause: str) -> web.Response:
    return _as_json(_encoded({"problem": cause}), status)
