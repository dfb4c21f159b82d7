"""The clerk's desk. It holds no rule: each act goes through `bot.eoc` as the person who is signed in."""

from aiohttp import web

from bot.web.desk import acts, calls, contents, files, items, paper
from bot.web.desk.door import DeskDoor
from bot.web.site import Site


def routes(site: Site) -> list[web.RouteDef]:
    door = DeskDoor(site.services)
    return [
        web.get("/desk", _add_the_slash),
        web.get("/desk/", door.public(files.page)),
        web.get("/desk/static/{name}", door.public(files.static)),
        web.post("/desk/enter", door.public(door.enter)),
        web.post("/desk/leave", door.public(door.leave)),
        web.get("/desk/setup", door.reading(contents.setup)),
        web.get("/desk/changes", door.reading(contents.changes)),
        web.get("/desk/untold", door.reading(contents.untold)),
        web.get("/desk/ground", door.reading(contents.ground)),
        web.get(r"/desk/cases/{id:\d{1,12}}", door.reading(contents.details)),
        web.post("/desk/search", door.reading(contents.find)),
        web.post("/desk/understand", door.reading(calls.understand)),
        web.post("/desk/paper", door.reading(paper.preview)),
        web.post("/desk/call", door.writing(calls.take)),
        web.post("/desk/act", door.writing(acts.on_cases)),
        web.post("/desk/team", door.writing(acts.on_a_team)),
        web.post("/desk/acknowledge", door.writing(acts.acknowledge)),
        web.post("/desk/item", door.writing(items.settle)),
        web.get(r"/desk/media/{id:\d{1,12}}/{size:small|large|whole}", door.signed_in(files.media)),
        web.post("/desk/print", door.signed_in(files.printed)),
    ]


async def _add_the_slash(_: web.Request) -> web.Response:
    return web.Response(status=302, headers={"Location": "desk/"})
