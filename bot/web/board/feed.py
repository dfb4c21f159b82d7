"""One reading of the database serves every screen, and each is sent only what it has not seen."""

import asyncio
import json
import secrets
import time
from dataclasses import dataclass, field
from typing import NamedTuple

from bot.eoc.centre import Centre
from bot.web.board import contents
from bot.web.site import Site
from storage.cases import Case
from storage.database import Db
from storage.log import LogLine
from storage.situation import OpenCases, photos_of_open_cases, read_aside

# Between readings. Nearly every change writes a line in the log; a photo's arrival does not.
BUSY_SECONDS, QUIET_SECONDS = 1.0, 5.0


class _Entry(NamedTuple):
    revision: int
    case: Case
    photos: list[int]
    json: str


@dataclass(frozen=True)
class _Reading:
    """The board's contents at one revision. It is never changed, so threads can share it."""

    revision: int = 0
    cases: dict[int, _Entry] = field(default_factory=dict)
    gone: dict[int, int] = field(default_factory=dict)  # by case id, the revision in which it left
    panels: str = ""
    panels_revision: int = 0


class Feed:
    def __init__(self, site: Site) -> None:
        self._site, self._open_cases, self._reading = site, OpenCases(), _Reading()
        self._run = secrets.token_hex(4)  # tells a page that its revision is from before a restart
        self._refreshing: asyncio.Task[None] | None = None
        self._read_at, self._last_line = -QUIET_SECONDS, 0
        self._stalled: list[str] = []

    async def changes(self, cursor: str) -> bytes:
        """The changes since an earlier answer's `cursor`, as JSON. An unknown cursor gets everything."""
        if not self._refreshing or self._refreshing.done():
            self._refreshing = asyncio.create_task(self._refresh())
        await asyncio.shield(self._refreshing)  # one screen's leaving must not fail the others
        run, _, seen = cursor.partition(".")
        since = int(seen[:12]) if run == self._run and seen.isdecimal() else 0
        return await asyncio.to_thread(self._encoded, self._reading, since)

    async def _refresh(self) -> None:
        database, age = self._site.services.database, time.monotonic() - self._read_at
        if age < BUSY_SECONDS:
            return
        async with database.snapshot() as db:
            last_line = max((line.id for line in await LogLine.latest(db, 1)), default=0)
        if last_line != self._last_line or age >= QUIET_SECONDS:
            self._reading = await read_aside(database, self._read)
            self._stalled = await self._site.stalled()
            self._read_at, self._last_line = time.monotonic(), last_line

    async def _read(self, db: Db) -> _Reading:
        township, last = self._site.services.township, self._reading
        revision, all_photos, cases = last.revision + 1, await photos_of_open_cases(db), {}
        for case in await self._open_cases.read(db):
            entry, photos = last.cases.get(case.id), all_photos.get(case.id, [])
            if not (entry and entry.case is case and entry.photos == photos):
                entry = _Entry(revision, case, photos, _json(contents.of_case(township, case, photos)))
            cases[case.id] = entry
        gone = {key: at for key, at in last.gone.items() if key not in cases}
        gone |= dict.fromkeys(last.cases.keys() - cases.keys(), revision)
        panels = _json(await contents.panels(Centre(db, self._site.services.clock.now(), township)))
        return _Reading(
            revision, cases, gone, panels, last.panels_revision if panels == last.panels else revision
        )

    def _encoded(self, reading: _Reading, since: int) -> bytes:
        head = {
            "run": self._run,
            "cursor": f"{self._run}.{reading.revision}",
            "whole": not since,
            "now": self._site.services.clock.now().timestamp(),
            "stalled": bool(self._stalled),
            "gone": [key for key, revision in reading.gone.items() if revision > since > 0],
        }
        cases = ",".join(entry.json for entry in reading.cases.values() if entry.revision > since)
        panels = reading.panels if reading.panels_revision > since else "null"
        return f'{{"head":{_json(head)},"cases":[{cases}],"panels":{panels}}}'.encode(errors="replace")


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
