"""The situation board: a read-only page for the EOC's wall. Its addresses are relative, to suit any proxy."""

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.web.board import tiles
from bot.web.board.door import Door
from bot.web.board.pages import Pages
from bot.web.site import Site

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src {images}; connect-src 'self';"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


def routes(site: Site) -> list[web.RouteDef]:
    door = Door(site)
    pages = Pages(site, door)
    table = [
        ("GET", "/board", _add_the_slash),
        ("GET", "/board/", pages.page),
        ("GET", "/board/static/{name}", pages.static),
        ("POST", "/board/enter", door.enter),
        ("POST", "/board/leave", door.guarded(door.leave)),
        ("GET", "/board/setup", door.guarded(pages.setup)),
        ("GET", "/board/plates", door.guarded(pages.plates)),
        ("POST", "/board/search", door.guarded(pages.search)),
        ("GET", r"/board/cases/{id:\d{1,12}}", door.guarded(pages.later)),
        ("GET", "/board/changes", door.guarded(pages.changes)),
        ("GET", r"/board/photos/{id:\d{1,12}}/{size:small|large}", door.guarded(pages.photo)),
    ]
    images = f"'self' {root}/" if (root := tiles.root_for(site.services.township)) else "'self'"
    headers = _HEADERS | {"Content-Security-Policy": _POLICY.format(images=images)}
    return [web.route(method, path, _with_headers(handler, headers)) for method, path, handler in table]


async def _add_the_slash(_: web.Request) -> web.Response:
    return web.Response(status=302, headers={"Location": "board/"})


def _with_headers(handler: Handler, headers: dict[str, str]) -> Handler:
    async def handle(request: web.Request) -> web.StreamResponse:
        response = await handler(request)
        response.headers.update(headers)
        return response

    return handle
