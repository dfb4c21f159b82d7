"""`/healthz`, for a supervisor or an outside monitor."""

from collections.abc import Awaitable, Callable

from aiohttp import web

from bot.web.site import Site


def routes(site: Site) -> list[web.RouteDef]:
    return [route(site.stalled)]


def route(parts_stalled: Callable[[], Awaitable[list[str]]]) -> web.RouteDef:
    async def health(_: web.Request) -> web.Response:
        stalled = await parts_stalled()
        return web.json_response({"ok": not stalled, "stalled": stalled}, status=503 if stalled else 200)

    return web.get("/healthz", health)
