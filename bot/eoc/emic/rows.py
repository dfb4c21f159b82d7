"""What a row of EMIC's feed tells of, and the case of ours that it belongs to."""

import re
from dataclasses import dataclass
from datetime import datetime

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.reading.feeds.emic import DEALT_WITH, EmicRow
from bot.township.township import Township
from storage import emic
from storage.cases import Case
from storage.categories import EMIC_TYPES, Category
from storage.emic import SeenRow
from storage.people import Person

STATUS = "emic_status"  # among a case's answers
GONE = "gone"  # the status of a row that has turned out to be a test, or another township's
_KINDS = {name: kind for kind, name in EMIC_TYPES.items()}
_DANGEROUS_TYPES = ("人員落水", "電梯受困")
_ASIDE = re.compile(r"[(（][^)）]*[)）]?")


@dataclass(frozen=True)
class Sighting:
    """A row, as the reader understands it."""

    row: EmicRow
    category: Category
    danger: bool
    words: str  # with the place, if that says more than where
    address: str  # empty when it names no more than the township
    is_house: bool
    village: str | None
    people: int | None
    depth_cm: int | None
    point: tuple[float, float] | None

    @property
    def alarms(self) -> bool:
        """未受理 is no reason for quiet: it says that nobody went."""
        return self.danger and self.row.status != DEALT_WITH


def is_ours(row: EmicRow, township: Township) -> bool:
    return row.is_in(township.name) and not row.is_unreal


def is_news(row: EmicRow, seen: SeenRow | None, first_look: datetime) -> bool:
    """A row that was over before we first looked becomes news if it is reopened."""
    if seen:
        return (row.status or seen.status, row.checksum) != (seen.status, seen.checksum)
    return not row.is_finished or bool(row.reported_at and row.reported_at >= first_look)


def understand(row: EmicRow, township: Township, now: datetime) -> Sighting:
    """119 often tells of danger only in the place, and seldom fills in the counts."""
    where, what = township.read(row.place, now), township.read(row.words, now)
    written = where.address if where.address_kind == "house" else _ASIDE.sub("", row.place).strip()
    names_a_place = bool(written and (township.address_key(written) or where.village))
    address = (written if names_a_place else what.address) or ""
    read_kinds = [each.category for each in (what, where) if each.sure and each.category != Category.TRAPPED]
    kinds = [_KINDS.get(row.main_type), *read_kinds]
    inside = row.point and township.area.village_at(*row.point)
    says_more = where.danger or not row.place.endswith(address)
    return Sighting(
        row=row,
        category=next((kind for kind in kinds if kind and kind != Category.OTHER), Category.OTHER),
        danger=bool(where.danger or what.danger or row.harmed or row.sub_type in _DANGEROUS_TYPES),
        words="\n".join(filter(None, [row.words, row.place if says_more else ""])),
        address=address,
        is_house=(where if names_a_place else what).address_kind == "house",
        village=where.village or what.village,
        people=max(row.trapped, *(each.people or 0 for each in (where, what) if each.danger), 0) or None,
        depth_cm=what.depth_cm or where.depth_cm,
        point=row.point if inside else None,
    )


async def case_for(centre: Centre, sighting: Sighting, seen: SeenRow) -> Case | None:
    """By its number, or else an open case of its kind at the same house. Anything less is the desk's call."""
    db = centre.db
    case = await Case.find(db, seen.case_id) or await emic.case_numbered(db, seen.number)
    if case:
        return await lookup.survivor(centre, case)
    if not (sighting.is_house and (key := centre.township.address_key(sighting.address))):
        return None
    if sighting.danger:
        found = [await Case.rescue_at(db, key)]
    else:
        found = [*await Case.open_at(db, sighting.category, key)]
    return next(
        (each for each in found if each and not each.drill and may_be_in(each, sighting.village)), None
    )


async def pressing_dangers(centre: Centre) -> list[int]:
    """The 待確認 items that still ring. One that EMIC has since finished or disowned waits quietly."""
    waiting = await emic.danger_waiting(centre.db)
    return [item_id for item_id, status in waiting.items() if status not in (DEALT_WITH, GONE)]


async def link(centre: Centre, seen: SeenRow, case: Case, actor: Person | None = None) -> None:
    """A case keeps its first number: 119 and 1999 may each have a row for it."""
    seen.case_id = case.id
    await seen.save(centre.db)
    case.emic_number = case.emic_number or seen.number
    await _show_status(centre, seen, case)
    await centre.log("case.emic_matched", actor, case, emic=seen.number)


async def note_status(centre: Centre, seen: SeenRow, case: Case) -> None:
    """It is only noted. 已處理 often goes back to 處理中, and only a person ends a case."""
    await _show_status(centre, seen, case)
    await centre.log("case.emic_status", None, case, emic=seen.number, emic_status=seen.status)


async def forget_status(centre: Centre, case: Case) -> None:
    """When its number has changed."""
    if case.answers.pop(STATUS, None):
        await case.save(centre.db)


async def place_roughly(centre: Centre, case: Case, point: tuple[float, float]) -> None:
    """It may be a default point, so it is never a pin, and gives way to a door plate."""
    if case.latitude is None:
        case.latitude, case.longitude, case.position_source = point[0], point[1], "approximate"
        case.village = case.village or centre.township.area.village_at(*point)
        await case.save(centre.db)


async def tell_the_rescuers(centre: Centre, case: Case, words: str, people: int | None) -> None:
    case.people = max(case.people or 0, people or 0) or None
    await case.save(centre.db)
    await centre.log("case.followed_up", None, case, words=centre.township.t("emic.says", words=words))


async def _show_status(centre: Centre, seen: SeenRow, case: Case) -> None:
    if seen.status and case.emic_number == seen.number:
        case.answers[STATUS] = centre.township.t("emic_status.gone") if seen.status == GONE else seen.status
    await case.save(centre.db)


def may_be_in(case: Case, village: str | None) -> bool:
    """One address can recur in two villages."""
    return not (case.village and village) or case.village == village
