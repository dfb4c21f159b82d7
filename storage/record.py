"""A pydantic model that is also a table row. Fields are columns, and nested values are JSON."""

import json
import sqlite3
from collections.abc import Iterable
from functools import cache
from typing import ClassVar, Self, get_args, get_origin

from pydantic import BaseModel

from storage.database import Db

# Matches a column against a list passed as one value: f"id {AMONG}".
AMONG = "IN (SELECT value FROM json_each(?))"


class Missing(LookupError):
    """No row has that id."""


class Record(BaseModel):
    table: ClassVar[str]

    id: int = 0

    async def add(self, db: Db) -> Self:
        self.id = await db.value(_insert(type(self)), *self._columns())
        db.grown.add(self.table)
        return self

    async def save(self, db: Db) -> None:
        await db.run(_update(type(self)), *self._columns(), self.id)

    def _columns(self) -> list[object]:
        return list(self.model_dump(exclude={"id"}).values())

    async def delete(self, db: Db) -> None:
        await db.run(f"DELETE FROM {self.table} WHERE id = ?", self.id)

    @classmethod
    async def find(cls, db: Db, record_id: int | None) -> Self | None:
        return None if record_id is None else await cls._first(db, "WHERE id = ?", record_id)

    @classmethod
    async def get(cls, db: Db, record_id: int) -> Self:
        if record := await cls.find(db, record_id):
            return record
        raise Missing(f"{cls.table} {record_id}")

    @classmethod
    async def among(cls, db: Db, ids: Iterable[int]) -> list[Self]:
        return await cls._select(db, f"WHERE id {AMONG} ORDER BY id", list(ids))

    @classmethod
    async def every(cls, db: Db) -> list[Self]:
        return await cls._select(db, "ORDER BY id")

    @classmethod
    async def _select(cls, db: Db, clause: str, *values: object) -> list[Self]:
        return [cls._read(row) for row in await db.run(f"SELECT * FROM {cls.table} {clause}", *values)]

    @classmethod
    async def _first(cls, db: Db, clause: str, *values: object) -> Self | None:
        return next(iter(await cls._select(db, f"{clause} LIMIT 1", *values)), None)

    @classmethod
    def _read(cls, row: sqlite3.Row) -> Self:
        columns = dict(row)
        for name in _json_columns(cls):
            if columns[name] is not None:
                columns[name] = json.loads(columns[name])
        return cls.model_validate(columns)


@cache
def _column_names(record: type[Record]) -> list[str]:
    return [name for name in record.model_fields if name != "id"]


@cache
def _insert(record: type[Record]) -> str:
    names = [f'"{name}"' for name in _column_names(record)]
    return (
        f"INSERT INTO {record.table} ({', '.join(names)}) VALUES ({', '.join('?' * len(names))}) RETURNING id"
    )


@cache
def _update(record: type[Record]) -> str:
    changes = ", ".join(f'"{name}" = ?' for name in _column_names(record))
    return f"UPDATE {record.table} SET {changes} WHERE id = ?"


@cache
def _json_columns(record: type[Record]) -> list[str]:
    def is_json(kind: object) -> bool:
        return get_origin(kind) in (list, dict) or (isinstance(kind, type) and issubclass(kind, BaseModel))

    return [
        name
        for name, field in record.model_fields.items()
        if any(map(is_json, (field.annotation, *get_args(field.annotation))))
    ]
