"""Cases: what was reported, and how far the work on it has come."""

from datetime import datetime
from enum import IntEnum, StrEnum
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, model_validator

from storage import facts
from storage.case_numbers import SKIPPED_TO
from storage.categories import Category
from storage.database import Db
from storage.record import AMONG, Record


class Status(StrEnum):
    PENDING = "pending"
    ASSIGNED = "assigned"
    ACCEPTED = "accepted"
    DONE = "done"
    CLOSED = "closed"
    REJECTED = "rejected"
    MERGED = "merged"


class Urgency(IntEnum):
    CRITICAL = 1  # in the water, buried, badly hurt, on life support, or getting worse
    URGENT = 2  # trapped
    CAN_WAIT = 3  # safe for now


class Ending(StrEnum):
    """What a crew found at a rescue. It is exported as `outcome`."""

    RESCUED = "rescued"
    PARTLY = "partly"
    ALREADY_SAFE = "already_safe"
    REFUSED = "refused"
    NOT_FOUND = "not_found"
    UNREACHABLE = "unreachable"
    DEAD = "dead"


OPEN = (Status.PENDING, Status.ASSIGNED, Status.ACCEPTED)
UNCOUNTED = (Status.REJECTED, Status.MERGED)
_IS_OPEN = "status IN ('pending', 'assigned', 'accepted')"  # spelt as in the partial indexes
# Rescues by urgency and then by how long they have waited, and after them the rest, oldest first.
WORST_FIRST = "life_at_risk DESC, urgency, iif(life_at_risk, reported_at, 0), id"

PLACE = {
    "address",
    "address_key",
    "latitude",
    "longitude",
    "village",
    "outside",
    "presumed",
    "incomplete",
    "position_source",
    "near_address",
}
PositionSource = Literal["", "pin", "address", "approximate"]
Hold = Literal["wind", "time", "equipment"]
MAP = "https://www.google.com/maps?q="


def map_link(latitude: float | None, longitude: float | None) -> str:
    return "" if latitude is None or longitude is None else f"{MAP}{latitude:.6f},{longitude:.6f}"


class Report(BaseModel):
    """What the reporter told us."""

    category: Category
    emic_type: str
    life_at_risk: bool = False
    incomplete: bool = False  # it lacks a place that a crew could go to
    drill: bool = False
    description: str = ""
    address: str = ""
    address_key: str = ""  # the same for two spellings of one address
    latitude: float | None = None
    longitude: float | None = None
    village: str | None = None
    outside: bool = False  # the position is not in this township
    presumed: bool = False  # the place is where its reporter had last spoken of
    position_source: PositionSource = ""
    near_address: str = ""  # the door plate nearest to a pin
    people: int | None = None
    depth_cm: int | None = None
    answers: dict[str, Any] = {}  # the report form as it was filled in
    caller: str = ""  # with `source`, set when staff took the report for someone else
    caller_phone: str | None = None
    source: str | None = None
    reported_at: datetime

    @model_validator(mode="after")
    def _a_position_is_a_pin_unless_said(self) -> Self:
        if self.latitude is not None and not self.position_source:
            self.position_source = "pin"
        return self

    @property
    def is_a_call(self) -> bool:
        """Staff typed it in for someone else, so its reporter is only the clerk."""
        return self.source is not None

    @property
    def has_place(self) -> bool:
        return bool(self.address) or self.latitude is not None


class Changes(BaseModel):
    """Facts to put right on a case. None leaves one as it is."""

    category: Category | None = None
    place: dict[str, Any] | None = None  # the columns of PLACE
    people: int | None = None
    depth_cm: int | None = None
    caller: str | None = None
    caller_phone: str | None = None
    reported_at: datetime | None = None
    drill: bool | None = None
    life_at_risk: bool | None = None
    event_id: int | None = None  # 0 takes it out of any event
    cleared: list[Literal["people", "depth_cm"]] = []  # figures that are unknown again
    answers: dict[str, Any] = {}  # the answers that changed, details among them


class Caller(BaseModel):
    name: str = ""
    phone: str


class Case(Record, Report):
    table = "cases"

    year: int  # ROC
    serial: int
    event_id: int | None = None
    reporter_id: int
    received_at: datetime
    status: Status = Status.PENDING
    round: int = 0  # rises with each change of hands, so a button from before it is known to be old
    unit: str | None = None
    assisting: list[str] = []
    declined_by: list[str] = []
    decider_id: int | None = None
    decided_at: datetime | None = None  # a rescue is assigned before it is decided
    instruction: str = ""
    taker_id: int | None = None
    taken_at: datetime | None = None
    done_at: datetime | None = None
    closed_at: datetime | None = None
    outcome: str = ""  # the crew's note, or why it was rejected
    crew_size: int | None = None
    vehicles: int | None = None
    waiting_since: datetime  # the last step, from which lateness counts
    merged_into: int | None = None
    passed_to: str = ""  # an outside body
    emic_number: str = ""
    arrived_at: datetime | None = None  # when its crew reached the scene
    hold: Hold | None = None  # why work on it waits
    hold_until: datetime | None = None
    support_asked_at: datetime | None = None  # until a commander answers
    other_callers: list[Caller] = []  # who rang later about the same house
    team_id: int | None = None
    team: str | None = None  # its name
    run_order: int = 0  # among that team's cases

    # Of a rescue:
    urgency: Urgency = Urgency.URGENT
    heard_at: datetime | None = None  # the last word from the house since its report
    ending: Ending | None = None  # of the last visit
    unsettled: bool = False  # that visit left someone unaccounted for, and the desk has not decided
    rescued: int = 0
    dead: int = 0
    missing: int = 0

    @property
    def number(self) -> str:
        return f"{self.year}-{self.serial:04}"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_waiting_rescue(self) -> bool:
        return self.life_at_risk and self.status in (Status.PENDING, Status.ASSIGNED)

    @property
    def accounted_for(self) -> int:
        return self.rescued + self.dead + self.missing

    @property
    def remaining(self) -> int:
        """The people whom an open rescue is still for. There is always at least one."""
        return max(1, (self.people or 1) - self.accounted_for)

    @property
    def rank(self) -> tuple[bool, int, float, int]:
        """Sorts as `WORST_FIRST` does."""
        return not self.life_at_risk, self.urgency, self.reported_at.timestamp() * self.life_at_risk, self.id

    @property
    def units(self) -> list[str]:
        return [self.unit, *self.assisting] if self.unit else []

    @classmethod
    async def next_serial(cls, db: Db, year: int) -> int:
        highest = await db.value("SELECT ifnull(max(serial), 0) FROM cases WHERE year = ?", year)
        return max(int(highest), int(await facts.recall(db, f"{SKIPPED_TO}{year}") or 0)) + 1

    @classmethod
    async def numbered(cls, db: Db, year: int | None, serial: int) -> Self | None:
        """Without a year, the latest case with that running number."""
        if year is None:
            return await cls._first(db, "WHERE serial = ? ORDER BY year DESC", serial)
        return await cls._first(db, "WHERE year = ? AND serial = ?", year, serial)

    @classmethod
    async def still_open(cls, db: Db, limit: int = -1, skip: int = 0) -> list[Self]:
        order = f"ORDER BY {WORST_FIRST} LIMIT ? OFFSET ?"
        return await cls._select(db, f"INDEXED BY cases_open WHERE {_IS_OPEN} {order}", limit, skip)

    @classmethod
    async def latest_open(cls, db: Db, limit: int) -> list[Self]:
        return await cls._select(
            db, f"INDEXED BY cases_open WHERE {_IS_OPEN} ORDER BY id DESC LIMIT ?", limit
        )

    @classmethod
    async def with_status(cls, db: Db, status: Status, limit: int = -1, skip: int = 0) -> list[Self]:
        order = f"ORDER BY {WORST_FIRST} LIMIT ? OFFSET ?"
        return await cls._select(db, f"WHERE status = ? {order}", status, limit, skip)

    @classmethod
    async def open_for_unit(cls, db: Db, unit: str, limit: int = -1, skip: int = 0) -> list[Self]:
        theirs = "(unit = ? OR ? IN (SELECT value FROM json_each(assisting)))"
        order = f"ORDER BY {WORST_FIRST} LIMIT ? OFFSET ?"
        return await cls._select(db, f"WHERE {_IS_OPEN} AND {theirs} {order}", unit, unit, limit, skip)

    @classmethod
    async def offered_to(cls, db: Db, unit: str, since: datetime) -> list[Self]:
        """Its work orders that nobody has taken: every rescue, and the others that came since then."""
        clause = (
            "WHERE status = 'assigned' AND unit = ? AND (life_at_risk OR waiting_since > ?) AND hold IS NULL"
        )
        return await cls._select(db, f"{clause} ORDER BY {WORST_FIRST} LIMIT 5", unit, since)

    @classmethod
    async def taken_by(cls, db: Db, person_id: int, limit: int = -1) -> list[Self]:
        """Those still in hand, the latest first."""
        return await cls._select(
            db,
            "WHERE status = 'accepted' AND taker_id = ? ORDER BY waiting_since DESC LIMIT ?",
            person_id,
            limit,
        )

    @classmethod
    async def run_of(cls, db: Db, team_id: int) -> list[Self]:
        """A team's open cases, in the order that it is to take them."""
        return await cls._select(
            db, f"INDEXED BY cases_team WHERE team_id = ? AND {_IS_OPEN} ORDER BY run_order", team_id
        )

    @classmethod
    async def finished_by(cls, db: Db, person_id: int, since: datetime) -> list[Self]:
        """Those that the desk has not closed yet, the latest first."""
        clause = "WHERE status = 'done' AND taker_id = ? AND done_at > ? ORDER BY done_at DESC LIMIT 5"
        return await cls._select(db, clause, person_id, since)

    @classmethod
    async def of_event(cls, db: Db, event_id: int | None) -> list[Self]:
        return await cls._select(db, "WHERE event_id IS ? ORDER BY id", event_id)

    @classmethod
    async def reported_by(cls, db: Db, person_id: int, limit: int, skip: int = 0) -> list[Self]:
        theirs = (
            "SELECT case_id FROM case_reporters WHERE person_id = ? ORDER BY case_id DESC LIMIT ? OFFSET ?"
        )
        return await cls._select(db, f"WHERE id IN ({theirs}) ORDER BY id DESC", person_id, limit, skip)

    @classmethod
    async def open_near(cls, db: Db, kind: Category, at: tuple[float, float], degrees: float) -> list[Self]:
        box = "latitude BETWEEN ? AND ? AND longitude BETWEEN ? AND ?"
        edges = (at[0] - degrees, at[0] + degrees, at[1] - degrees, at[1] + degrees)
        clause = f"INDEXED BY cases_near WHERE {_IS_OPEN} AND category = ? AND {box} LIMIT 50"
        return await cls._select(db, clause, kind, *edges)

    @classmethod
    async def open_at(cls, db: Db, kind: Category, address_key: str) -> list[Self]:
        clause = f"INDEXED BY cases_address WHERE {_IS_OPEN} AND category = ? AND address_key = ? LIMIT 5"
        return await cls._select(db, clause, kind, address_key)

    @classmethod
    async def rescue_at(cls, db: Db, address_key: str) -> Self | None:
        clause = f"INDEXED BY cases_open WHERE {_IS_OPEN} AND life_at_risk = 1 AND address_key = ?"
        return await cls._first(db, clause, address_key)

    @classmethod
    async def open_at_or_from(cls, db: Db, places: list[str], phone: str | None) -> list[Self]:
        """Those whose address holds one of these, or that were phoned in from that number."""
        if not (places := [each for each in places if each]) and not phone:
            return []
        there = "EXISTS (SELECT 1 FROM json_each(?1) WHERE instr(address_key || address, value))"
        first = "address_key IN (SELECT value FROM json_each(?1)) DESC, life_at_risk DESC, id DESC"
        clause = f"INDEXED BY cases_open WHERE {_IS_OPEN} AND ({there} OR caller_phone = ?2)"
        return await cls._select(db, f"{clause} ORDER BY {first} LIMIT 30", places, phone)

    @classmethod
    async def outside_events(cls, db: Db, since: datetime) -> list[Self]:
        """Real cases that came lately and belong to no event."""
        clause = "WHERE event_id IS NULL AND received_at > ? AND NOT drill AND status != 'merged' ORDER BY id"
        return await cls._select(db, clause, since)

    async def duplicates(self, db: Db) -> list[Self]:
        """The cases merged into this one."""
        return await self._select(db, "WHERE merged_into = ? ORDER BY id", self.id)

    async def family(self, db: Db) -> list[int]:
        """Its own id, and those of the cases merged into it."""
        return [self.id, *(case.id for case in await self.duplicates(db))]

    async def move_entries(self, db: Db) -> None:
        """Puts its register entries, and those of its duplicates, in its own event."""
        await db.run(
            f"UPDATE entries SET event_id = ? WHERE case_id {AMONG}", self.event_id, await self.family(db)
        )

    async def add_reporter(self, db: Db, person_id: int) -> None:
        await db.run("INSERT OR IGNORE INTO case_reporters VALUES (?, ?)", self.id, person_id)

    async def reporter_ids(self, db: Db) -> list[int]:
        sql = f"SELECT DISTINCT person_id FROM case_reporters WHERE case_id {AMONG}"
        return [row[0] for row in await db.run(sql, await self.family(db))]


class Count(NamedTuple):
    event_id: int | None
    drill: bool
    category: Category
    life_at_risk: bool
    status: Status
    cases: int


async def count_cases(db: Db) -> list[Count]:
    return [
        Count(event_id or None, bool(drill), Category(category), bool(at_risk), Status(status), cases)
        for event_id, drill, category, at_risk, status, cases in await db.run(
            "SELECT * FROM case_counts WHERE cases > 0"
        )
    ]
