"""Draws a step's page, and passes its form to the action that it names."""

import asyncio
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aiohttp import web
from jinja2 import Environment, PackageLoader, StrictUndefined

from bot.problem import Problem
from bot.setup.progress import StepsDone, progress_of
from bot.setup.session import Note, Posted, Session
from bot.setup.steps import Actions, Values, apps, backup, check, line, lists, people, township, units
from bot.township.loading import load_or_last_good
from storage.failures import DatabaseLost
from storage.migrate import NewerDatabase
from storage.restore import holds_data

STEPS = {
    step.__name__.rpartition(".")[2]: step
    for step in (township, units, backup, lists, apps, line, people, check)
}
_STATIC = {file.name: file for file in (Path(__file__).parent / "static").iterdir()}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",  # the address is the key
    "Cache-Control": "no-store",
}


async def _start(session: Session, _: Posted) -> bool:
    load_or_last_good(session.folder)
    await session.bot.start()
    return False


async def _stop(session: Session, _: Posted) -> bool:
    await session.bot.stop()
    return False


_ON_EVERY_PAGE: Actions = {"start": _start, "stop": _stop}


class SetupPages:
    def __init__(self, session: Session, key: str) -> None:
        self._session, self._key = session, key
        self._one_at_a_time = asyncio.Lock()
        loader = PackageLoader("bot.setup")
        self._templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/{key}/{step:[a-z.]*}", self._get), web.post("/{key}/{step:[a-z]+}", self._post)]

    def _step(self, request: web.Request) -> str:
        if not secrets.compare_digest(request.match_info["key"].encode(errors="replace"), self._key.encode()):
            raise web.HTTPForbidden(text=self._session.t("setup.wrong_link"))
        return request.match_info["step"]

    async def _get(self, request: web.Request) -> web.StreamResponse:
        if (step := self._step(request)) in _STATIC:
            return web.FileResponse(_STATIC[step])
        async with self._one_at_a_time:  # a restore must find the database closed
            if step not in self._open_steps():
                done = (await self._progress([])).done
                raise web.HTTPSeeOther(
                    next((s for s in self._open_steps() if s not in done), self._open_steps()[-1])
                )
            notes: list[Note] = []
            if "X-Refresh" not in request.headers:
                notes, self._session.notes = self._session.notes, []
            return await self._page(step, notes, {})

    async def _post(self, request: web.Request) -> web.StreamResponse:
        if (step := self._step(request)) not in self._open_steps():
            raise web.HTTPSeeOther("./")
        form = await request.post()
        file = form.get("file")
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        posted = Posted(fields, file if isinstance(file, web.FileField) else None)
        return await asyncio.shield(self._act(step, posted))  # leaving the page must not cut a change short

    async def _act(self, step: str, posted: Posted) -> web.Response:
        if not (action := (_ON_EVERY_PAGE | STEPS[step].ACTIONS).get(posted["do"])):
            raise web.HTTPBadRequest
        refusals: list[Note] = []
        async with self._one_at_a_time:
            with self._noting_trouble(refusals):
                finished = await action(self._session, posted)
                steps = self._open_steps()
                return web.Response(status=303, headers={"Location": steps[steps.index(step) + finished]})
            return await self._page(step, refusals, posted.fields)

    def _open_steps(self) -> list[str]:
        if not holds_data(self._session.folder):
            return ["township"]
        with self._noting_trouble([]):
            if self._session.settings.line_access_token:
                return [*STEPS]
        return [step for step in STEPS if step != "line"]

    async def _progress(self, notes: list[Note]) -> StepsDone:
        if holds_data(self._session.folder):
            with self._noting_trouble(notes):
                return await progress_of(self._session)
        return StepsDone()

    async def _page(self, step: str, notes: list[Note], typed: dict[str, str]) -> web.Response:
        """A page whose data cannot be read says why, and the pages that mend it still open."""
        session, steps = self._session, self._open_steps()
        progress, name = await self._progress(notes), ""
        values: Values | None = None
        with self._noting_trouble(notes):
            values = await STEPS[step].shown(session)
            name = load_or_last_good(session.folder)[0].name if progress.done else ""
        html = self._templates.get_template("page.html" if values is None else f"{step}.html").render(
            values or {},
            t=session.t,
            step=step,
            steps=steps if len(steps) > 1 else [each for each in STEPS if each != "line"],
            open_steps=steps,
            following=next(iter(steps[steps.index(step) + 1 :]), None),
            township=name,
            progress=progress,
            bot=session.bot,
            state=session.bot.state(),
            notes=dict.fromkeys(notes),
            typed=typed,
        )
        return web.Response(text=html, content_type="text/html", headers=_HEADERS)

    @contextmanager
    def _noting_trouble(self, notes: list[Note]) -> Iterator[None]:
        try:
            yield
            return
        except Problem as error:
            problem = error
        except NewerDatabase as error:
            problem = Problem("cli.newer_database", found=error.found, known=error.known)
        except DatabaseLost as error:
            problem = Problem("cli.database_lost", path=error.args[0])
        except sqlite3.DatabaseError as error:
            problem = Problem("cli.database", cause=error)
        except OSError as error:
            problem = Problem("cli.file", path=error.filename or "", cause=error.strerror or error)
        notes.append(Note("fault", problem.worded(self._session.t)))
