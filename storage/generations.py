"""Which of a township's computers is in charge, and which cases one copy of its data lacks. It blocks.

Each restore begins a generation, numbered above all earlier ones. When a restored bot runs, it leaves a
`Takeover` in the backup folder. A bot of an earlier generation that finds it there has been replaced.
"""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Self

from pydantic import AwareDatetime, BaseModel

from storage.database_file import connect_to_read
from storage.folder import write_private

FACT = "generation"


class Generation(BaseModel):
    number: int = 0  # the second of its restore, unless that clock was behind. Never restored is 0
    backup_made_at: AwareDatetime | None = None
    left_behind: list[str] = []  # the cases that its restore was known to lack

    @classmethod
    def of(cls, database: Path) -> Self:
        return cls.model_validate_json(fact_in(database, FACT) or "{}")


class Takeover(BaseModel):
    generation: int
    computer: str
    at: AwareDatetime
    backup_made_at: AwareDatetime  # by the clock of the computer that it replaced
    accounts: list[str]  # a digest of each bot account that it serves
    told: bool = False  # in a replaced computer's own copy: the desk has heard that it stopped

    @classmethod
    def read(cls, path: Path) -> Self | None:
        with suppress(OSError, ValueError):
            return cls.model_validate_json(path.read_bytes())
        return None

    def write(self, path: Path) -> None:
        write_private(path, self.model_dump_json(indent=2).encode())


def fact_in(database: Path, key: str) -> str | None:
    return next((value for (value,) in _read(database, "SELECT value FROM facts WHERE key = ?", key)), None)


def cases_lacking(database: Path, other: Path) -> list[str]:
    """The numbers that only `other` has, less those that an earlier restore already did without."""
    known = _case_numbers(database) | set(Generation.of(database).left_behind)
    return sorted(_case_numbers(other) - known)


def _case_numbers(database: Path) -> set[str]:
    return {f"{year}-{serial:04}" for year, serial in _read(database, "SELECT year, serial FROM cases")}


def _read(database: Path, sql: str, *values: str) -> list[tuple[str, ...]]:
    """No rows if it cannot be read, as the database that a restore replaces may well not be."""
    with suppress(sqlite3.Error), closing(connect_to_read(database)) as connection:
        return connection.execute(sql, values).fetchall()
    return []
