"""Runs an import without holding up the bot: it is worked out on a copy, and then only written."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from typing import TypeVar

from bot.eoc.centre import Centre
from bot.eoc.imports import Importer, Outcome
from bot.reading.tables.table import Table
from storage.folder import DataFolder
from storage.people import Person, Role
from storage.rehearsal import Outdated, Rehearsal, rehearsing

AnyCentre = TypeVar("AnyCentre", bound=Centre)
_REHEARSALS = 3


@asynccontextmanager
async def imported(
    importer: Importer,
    table: Table,
    folder: DataFolder,
    transaction: Callable[[], AbstractAsyncContextManager[AnyCentre]],
    address: str | None = None,
    *,
    dry: bool,
) -> AsyncIterator[tuple[AnyCentre, Outcome]]:
    """Yields inside the transaction that wrote it. `address` is the sender's, or None at the command line."""

    async def rehearse(real: Centre) -> tuple[Rehearsal, Outcome]:
        async with rehearsing(folder) as db:
            centre = Centre(db, real.now, real.township)
            outcome = await importer.run(centre, await _actor(centre, address), table, dry=dry)
        return db, outcome

    for _ in range(_REHEARSALS):
        async with transaction() as centre:
            pass  # for its moment and its township
        # In a thread with a loop of its own, since reading the rows is the slow part.
        rehearsal, outcome = await asyncio.to_thread(asyncio.run, rehearse(centre))
        async with transaction() as centre:
            if not (dry or outcome.problems):
                try:
                    ids = await rehearsal.repeat_on(centre.db)
                except Outdated:
                    continue
                centre.db.unheard += [
                    line.model_copy(update={"id": ids[line.id]}) for line in rehearsal.unheard
                ]
                await centre.tell_later()
            yield centre, outcome
        return
    async with transaction() as centre:  # what it reads keeps changing, so others must wait after all
        yield centre, await importer.run(centre, await _actor(centre, address), table, dry=dry)


async def _actor(centre: Centre, address: str | None) -> Person | None:
    if address is None:
        return None
    return await Person.at(centre.db, address) or Person(name="", role=Role.STRANGER)
