"""The roster, and the chat accounts that belong to the people on it."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Self

from storage.database import Db
from storage.record import AMONG, Record


class Role(StrEnum):
    COMMANDER = "commander"
    DEPUTY = "deputy"
    DUTY = "duty"
    LEADER = "leader"
    MEMBER = "member"
    REPORTER = "reporter"
    STRANGER = "stranger"  # anyone who is not on the roster; never stored


ROSTER_ROLES = tuple(role for role in Role if role != Role.STRANGER)
SMS = "sms"  # `sms:0912345678` is the address of whoever has that phone, and needs no account


class Person(Record):
    table = "people"

    name: str
    role: Role = Role.REPORTER
    title: str = ""
    unit: str | None = None
    village: str | None = None
    phone: str | None = None
    substitute_id: int | None = None  # 代理人
    invite_code: str | None = None  # none once it is used
    team_id: int | None = None
    visitor: bool = False  # on the roster only for as long as they are in that team
    removed: bool = False  # the row stays, because cases and the log name it

    @property
    def is_only_visiting(self) -> bool:
        return self.visitor and self.role == Role.REPORTER and not (self.unit or self.village)

    @classmethod
    async def roster(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE NOT removed ORDER BY id")

    @classmethod
    async def with_roles(cls, db: Db, roles: Iterable[Role]) -> list[Self]:
        return await cls._select(db, f"WHERE NOT removed AND role {AMONG} ORDER BY id", list(roles))

    @classmethod
    async def in_units(cls, db: Db, units: Iterable[str]) -> list[Self]:
        return await cls._select(db, f"WHERE NOT removed AND unit {AMONG} ORDER BY id", list(units))

    @classmethod
    async def in_team(cls, db: Db, team_id: int) -> list[Self]:
        return await cls._select(db, "WHERE NOT removed AND team_id = ? ORDER BY id", team_id)

    @classmethod
    async def invited_by(cls, db: Db, code: str) -> Self | None:
        return await cls._first(db, "WHERE NOT removed AND invite_code = ?", code)

    @classmethod
    async def at(cls, db: Db, address: str | None) -> Self | None:
        """Whoever on the roster owns this chat account, or this phone."""
        if address and address.startswith(f"{SMS}:"):
            return await cls._first(
                db, "WHERE NOT removed AND phone = ? ORDER BY id", address.partition(":")[2]
            )
        return await cls._first(
            db, "WHERE NOT removed AND id = (SELECT person_id FROM accounts WHERE address = ?)", address
        )


class Account(Record):
    table = "accounts"

    address: str  # also the address of its private chat
    person_id: int
    blocked: bool = False

    @classmethod
    async def of(cls, db: Db, person_ids: Iterable[int]) -> list[Self]:
        return await cls._select(db, f"WHERE person_id {AMONG} ORDER BY id", list(person_ids))

    @classmethod
    async def at(cls, db: Db, address: str) -> Self | None:
        return await cls._first(db, "WHERE address = ?", address)

    @classmethod
    async def unblock(cls, db: Db, address: str) -> None:
        await db.run("UPDATE accounts SET blocked = 0 WHERE address = ? AND blocked", address)


class JoinRequest(Record):
    table = "join_requests"

    address: str
    name: str
    phone: str | None = None
    village: str | None = None
    granted: bool | None = None
    answered_by: str = ""

    @classmethod
    async def waiting(cls, db: Db, address: str) -> Self | None:
        return await cls._first(db, "WHERE address = ? AND granted IS NULL", address)
