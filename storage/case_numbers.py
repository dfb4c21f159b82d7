"""Keeps a restored bot from giving a case number that people have already been told. It blocks.

Nothing records the cases filed after a backup, so numbering skips more than could have been filed since.
"""

import math
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from datetime import datetime, timedelta, timezone
from pathlib import Path

from pydantic import AwareDatetime, BaseModel

from storage.database_file import connect_to_read
from storage.folder import write_private

SKIPPED_TO = "serials_skipped_to:"  # a fact for each ROC year, which `Case.next_serial` starts above
_MOST_A_MINUTE = 100  # the storm benchmark's rate
_MOST_SKIPPED = 3000  # more than the largest event that the bot is built for
_TAIWAN = timezone(timedelta(hours=8))


class NumbersGiven(BaseModel):
    """The highest running number of each year, as known at one moment."""

    at: AwareDatetime
    highest: dict[int, int]


def given_in(database: Path, at: datetime) -> NumbersGiven | None:
    """None if it cannot be read, as the database that a restore replaces may well not be."""
    with suppress(sqlite3.Error), closing(connect_to_read(database)) as connection:
        rows = connection.execute(
            "SELECT year, max(serial) FROM (SELECT year, serial FROM cases UNION ALL"
            " SELECT CAST(substr(key, length(?1) + 1) AS INTEGER), CAST(value AS INTEGER)"
            " FROM facts WHERE key GLOB ?1 || '*') GROUP BY year",
            (SKIPPED_TO,),
        )
        return NumbersGiven(at=at, highest=dict(rows.fetchall()))
    return None


def skipped_past(known: Iterable[NumbersGiven], now: datetime) -> NumbersGiven:
    """Ends on a round hundred, so that the jump looks meant."""
    highest: dict[int, int] = {}
    for given in known:
        minutes = (now - given.at) / timedelta(minutes=1)
        # A clock that is behind the backup says nothing of how long ago that was.
        unseen = (
            min(math.ceil(minutes + 1) * _MOST_A_MINUTE, _MOST_SKIPPED) if minutes > -1 else _MOST_SKIPPED
        )
        first, last = sorted((roc_year(given.at), roc_year(now)))
        for year in range(first, last + 1):
            past = math.ceil((given.highest.get(year, 0) + unseen) / 100) * 100
            highest[year] = max(past, highest.get(year, 0))
    return NumbersGiven(at=now, highest=highest)


def roc_year(moment: datetime) -> int:
    return moment.astimezone(_TAIWAN).year - 1911


def note_path(beside: Path, township: str) -> Path:
    """A restore leaves a note beside the backups, so that restoring the same one again skips further."""
    return beside / f"{township or 'eocbot'}-numbers.json"


def read_note(path: Path) -> NumbersGiven | None:
    with suppress(OSError, ValueError):
        return NumbersGiven.model_validate_json(path.read_bytes())
    return None


def write_note(path: Path, given: NumbersGiven) -> None:
    with suppress(OSError):  # a disk that cannot be written to must still restore
        write_private(path, given.model_dump_json().encode())
