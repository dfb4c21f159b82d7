"""A list of cases that somebody asked for, with its filters and ticks. Its buttons carry only its id."""

from datetime import datetime
from typing import Literal, NamedTuple

from storage.categories import Category
from storage.database import Db
from storage.record import AMONG, Record

State = Literal["open", "rescues", "pending", "assigned", "accepted", "held", "done", "mine", "all"]
Facet = Literal["village", "category", "unit"]

_OPEN = "status IN ('pending', 'assigned', 'accepted')"
_OF_UNIT = "(unit = ? OR ? IN (SELECT value FROM json_each(assisting)))"
_REPORTED_BY = "id IN (SELECT case_id FROM case_reporters WHERE person_id = ?)"
_STATES: dict[State, str] = {
    "open": _OPEN,
    "rescues": f"{_OPEN} AND life_at_risk = 1",
    "pending": f"{_OPEN} AND decided_at IS NULL",
    "assigned": "status = 'assigned' AND hold IS NULL",
    "accepted": "status = 'accepted' AND hold IS NULL",
    "held": f"{_OPEN} AND hold NOT NULL",
    "done": "status = 'done'",
}


class Viewer(NamedTuple):
    """Staff see every case. Anyone else sees those that they reported, and their unit's and team's."""

    person_id: int
    unit: str | None
    sees_all: bool
    team_id: int | None = None

    def condition(self) -> tuple[str, list[object]]:
        if self.sees_all:
            return "1", []
        theirs = f"({_REPORTED_BY} OR {_OF_UNIT} OR id IN (SELECT id FROM cases WHERE team_id = ?))"
        return theirs, [self.person_id, self.unit, self.unit, self.team_id]


class CaseList(Record):
    table = "case_lists"

    owner_id: int
    made_at: datetime
    state: State
    village: str | None = None
    category: Category | None = None
    unit: str | None = None
    search: str = ""
    found: list[int] | None = None  # what the search found; "all" is only ever asked of these
    near: list[float] | None = None  # a position to order by
    ticked: list[int] = []

    async def case_ids(self, db: Db, viewer: Viewer) -> list[int]:
        """Open rescues by urgency. Then the nearest, the longest waiting, or the newest of the rest."""
        where, values = self._where(viewer)
        rescue = f"life_at_risk AND {_OPEN}"
        in_hand = "status = 'accepted', " if self.state == "rescues" else ""
        order = f"iif({rescue}, reported_at, 0), {'id DESC' if self.state in ('mine', 'all') else 'id'}"
        if self.near:
            distance = "(latitude - ?) * (latitude - ?) + (longitude - ?) * (longitude - ?) * 0.84"
            order = f"latitude IS NULL, {distance}, id"
            values += [self.near[0], self.near[0], self.near[1], self.near[1]]  # 0.84 is cos² of our latitude
        worst = f"{rescue} DESC, {in_hand}iif({rescue}, urgency, 0)"
        rows = await db.run(f"SELECT id FROM cases WHERE {where} ORDER BY {worst}, {order}", *values)
        return [case_id for (case_id,) in rows]

    async def counts_by(self, db: Db, viewer: Viewer, facet: Facet) -> list[tuple[str, int]]:
        where, values = self.model_copy(update={facet: None})._where(viewer)
        sql = f"SELECT {facet}, count(*) FROM cases WHERE {where} AND {facet} NOT NULL"
        sql += " GROUP BY 1 ORDER BY 2 DESC, 1"
        return [(name, count) for name, count in await db.run(sql, *values)]

    @classmethod
    async def forget(cls, db: Db, made_before: datetime) -> None:
        await db.run("DELETE FROM case_lists WHERE made_at < ?", made_before)

    def _where(self, viewer: Viewer) -> tuple[str, list[object]]:
        conditions = [viewer.condition(), (_STATES.get(self.state, "1"), [])]
        if self.state == "mine":
            conditions.append((_REPORTED_BY, [viewer.person_id]))
        if self.found is not None:
            conditions.append((f"id {AMONG}", [self.found]))
        if self.unit:
            conditions.append((_OF_UNIT, [self.unit, self.unit]))
        conditions += [
            (f"{name} = ?", [value]) for name in ("village", "category") if (value := getattr(self, name))
        ]
        return " AND ".join(sql for sql, _ in conditions), [
            value for _, values in conditions for value in values
        ]
