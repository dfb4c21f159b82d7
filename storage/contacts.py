"""Who is who, copied out of the database to a small file for the day that the database fails."""

from contextlib import suppress
from typing import Self

from pydantic import BaseModel, ValidationError

from storage.database import Db
from storage.folder import DataFolder, write_private
from storage.people import SMS, Role


class Contacts(BaseModel):
    desk: list[str] = []  # the chats that hear of a failure
    mobiles: list[str] = []  # the desk's, as SMS addresses
    names: dict[str, str] = {}  # a name and phone for each account on the roster

    @classmethod
    async def gather(cls, db: Db, desk_roles: tuple[Role, ...], eoc_chats: list[str]) -> Self:
        """Every account of the desk, even one thought to be blocked."""
        rows = await db.run(
            "SELECT address, role, trim(name || ' ' || ifnull(phone, '')) FROM accounts"
            " JOIN people ON people.id = person_id WHERE NOT removed ORDER BY accounts.id"
        )
        desk = [address for address, role, _ in rows if role in desk_roles]
        phones = await db.run(
            f"SELECT '{SMS}:' || phone, role, name || ' ' || phone FROM people"
            " WHERE NOT removed AND phone GLOB '09*' ORDER BY id"
        )
        mobiles = list(dict.fromkeys(address for address, role, _ in phones if role in desk_roles))
        names = {address: name for address, _, name in (*rows, *phones)}
        return cls(desk=desk + eoc_chats, mobiles=mobiles, names=names)

    @classmethod
    def load(cls, folder: DataFolder) -> Self:
        with suppress(OSError, ValidationError):
            return cls.model_validate_json(folder.contacts.read_bytes())
        return cls()

    def save(self, folder: DataFolder) -> None:
        write_private(folder.contacts, self.model_dump_json().encode())
