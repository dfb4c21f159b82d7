"""The position and village that `eocbot understand` gives a line."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from functools import partial

from bot.cli import shell
from bot.eoc.centre import Centre
from bot.eoc.places import locate
from bot.reading.reports.sentence import Reading
from bot.township.township import Township

Fields = dict[str, object]


@asynccontextmanager
async def placing(township: Township | None) -> AsyncIterator[Callable[[str, Reading], Awaitable[Fields]]]:
    """Yields a function of a line and its reading. With no township it adds nothing."""
    if not township:
        yield partial(_fields, None)
        return
    async with shell.centre() as centre:
        yield partial(_fields, centre)


async def _fields(centre: Centre | None, line: str, reading: Reading) -> Fields:
    """Coordinates in the text outrank its address. An address that must be asked about gets no position."""
    if not centre:
        return {}
    if reading.latitude is not None and reading.longitude is not None:
        return {"village": centre.township.area.village_at(reading.latitude, reading.longitude)}
    found = await locate(centre, line, reading.village)
    if len(found) != 1:
        return {}
    [place] = found
    return {
        "latitude": place.latitude,
        "longitude": place.longitude,
        "village": place.village,
        "position_source": "approximate" if place.approximate or place.respelt else "address",
    }
