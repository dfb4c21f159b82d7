"""Keeps other websites out. Loopback alone does not: any page open in the same browser can reach it."""

from collections.abc import Iterable

from aiohttp import web
from aiohttp.typedefs import Handler

_OUR_NAMES = ("127.0.0.1", "localhost")


def guarded(routes: Iterable[web.AbstractRouteDef]) -> list[web.AbstractRouteDef]:
    return [
        web.route(route.method, route.path, _guard(route.handler), **route.kwargs)
        if isinstance(route, web.RouteDef)
        else route
        for route in routes
    ]


def _guard(handler: Handler) -> Handler:
    async def checked(request: web.Request) -> web.StreamResponse:
        if not _is_ours(request):
            raise web.HTTPForbidden
        return await handler(request)

    return checked


def _is_ours(request: web.Request) -> bool:
    host, headers = request.headers.get("Host", ""), request.headers
    if host.partition(":")[0].lower() not in _OUR_NAMES:  # someone's own domain, pointed at 127.0.0.1
        return False
    if headers.get("Origin", f"http://{host}") != f"http://{host}":
        return False
    followed_a_link = request.method == "GET" and headers.get("Sec-Fetch-Dest") == "document"
    return followed_a_link or headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
