"""保全名冊: the people who need help to evacuate, and who of them is accounted for under an order."""

from dataclasses import dataclass

from bot.eoc.centre import Centre
from bot.eoc.evacuation.evacuations import CHECK, key_of
from bot.eoc.intake import filing
from storage.cases import Case, Report
from storage.categories import EMIC_TYPES, Category
from storage.database import Db
from storage.entries import Entry
from storage.people import Person

RESIDENT = "vulnerable"  # a form, whose subject is the village
_SAFE = ("evacuated", "away")


@dataclass(frozen=True)
class Resident:
    entry: Entry
    check: Entry | None  # the latest word of them under this order

    @property
    def outcome(self) -> str | None:
        return self.check.answers["outcome"] if self.check else None

    @property
    def is_safe(self) -> bool:
        return self.outcome in _SAFE


async def listed(db: Db, villages: list[str]) -> list[Entry]:
    """Without those whom `purge` has emptied."""
    return [entry for entry in await Entry.about(db, RESIDENT, villages) if "name" in entry.answers]


async def purged_villages(db: Db, villages: list[str]) -> list[str]:
    """Those that had a list, and have had none imported since it was erased."""
    ever = {entry.subject for entry in await Entry.about(db, RESIDENT, villages)}
    return sorted(ever - {entry.subject for entry in await listed(db, villages)})


async def roll(db: Db, order: Entry, village: str) -> list[Resident]:
    checks = await Entry.about(db, CHECK, [key_of(order, village)])
    latest = {int(check.answers["household"]["id"]): check for check in checks}
    return [Resident(entry, latest.get(entry.id)) for entry in await listed(db, [village])]


async def unaccounted(db: Db, order: Entry) -> dict[str, int]:
    """How many, in each of the order's villages that has any."""
    rolls = {village: await roll(db, order, village) for village in order.answers["villages"]}
    counts = {village: sum(not each.is_safe for each in people) for village, people in rolls.items()}
    return {village: count for village, count in counts.items() if count}


async def send_rescuers(centre: Centre, reporter: Person, check: Entry, *, drill: bool) -> Case:
    """Groups see a case, so it says where and what help is needed, but not who."""
    resident = await Entry.get(centre.db, int(check.answers["household"]["id"]))
    report = Report(
        category=Category.TRAPPED,
        emic_type=EMIC_TYPES[Category.TRAPPED],
        life_at_risk=True,
        drill=drill,
        description=centre.township.t("vulnerable.case", needs=resident.answers.get("needs", "")).strip(),
        address=resident.answers.get("address", ""),
        village=resident.subject,
        people=1,
        reported_at=centre.now,
    )
    return await filing.file_case(centre, reporter, report, [])
