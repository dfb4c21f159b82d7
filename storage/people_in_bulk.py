"""Writes thousands of people in one statement, for an import."""

from storage.database import Db
from storage.people import Person

_FIELDS = list(Person.model_fields)
_VALUES = ", ".join(f"json_extract(value, '$[{n}]')" for n in range(len(_FIELDS)))
_CHANGES = ", ".join(f"{name} = excluded.{name}" for name in _FIELDS if name != "id")
_SAVE = (
    f"INSERT INTO people ({', '.join(_FIELDS)}) SELECT {_VALUES} FROM json_each(?) WHERE true "
    f"ON CONFLICT (id) DO UPDATE SET {_CHANGES}"
)


async def next_id(db: Db) -> int:
    """One that nobody has ever had. It holds until the transaction ends."""
    return int(await db.value("SELECT seq FROM sqlite_sequence WHERE name = 'people'") or 0) + 1


async def save(db: Db, people: list[Person]) -> None:
    """Adds those whose id is new, and updates the rest. They may name each other as substitutes."""
    await db.run(_SAVE, [list(person.model_dump(mode="json").values()) for person in people])
