"""Each time that the bot made a phone ring, and what that cost. It holds no words and no address."""

from datetime import datetime, timedelta

from storage.database import Db
from storage.outbox import Priority
from storage.people import Role

_RATE_OVER, _AT_LEAST = timedelta(days=1), timedelta(hours=1)


async def add(db: Db, chat: str, priority: Priority, cost: int, at: datetime) -> None:
    """A group's has no person."""
    whose = "(SELECT person_id FROM accounts WHERE address = ?)"
    sql = f"INSERT INTO rings (at, person_id, priority, cost) VALUES (?, {whose}, ?, ?)"
    await db.run(sql, at, chat, priority, cost)


async def times(db: Db, person_id: int, priority: Priority, since: datetime) -> list[datetime]:
    sql = "SELECT at FROM rings WHERE person_id = ? AND priority = ? AND at > ?"
    return [datetime.fromisoformat(at) for (at,) in await db.run(sql, person_id, priority, since)]


async def counts(db: Db, start: datetime, end: datetime) -> list[tuple[Role | None, int, Priority, int]]:
    """For each role, person and priority. A group has no role, and its person is 0."""
    rows = await db.run(
        "SELECT role, ifnull(person_id, 0), priority, count(*) FROM rings"
        " LEFT JOIN people ON people.id = person_id WHERE at BETWEEN ? AND ? GROUP BY 1, 2, 3",
        *(start, end),
    )
    return [(role and Role(role), person, Priority(rank), count) for role, person, rank, count in rows]


async def paid_a_day(db: Db, now: datetime) -> float:
    """The rate over the last day, or since the first paid message in it: a storm may be hours old."""
    sql = "SELECT sum(cost), min(at) FROM rings WHERE at > ? AND cost > 0"
    ((paid, first),) = await db.run(sql, now - _RATE_OVER)
    return float(paid * (_RATE_OVER / max(now - datetime.fromisoformat(first), _AT_LEAST))) if paid else 0
