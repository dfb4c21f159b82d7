"""Finding the case that a report may repeat, and merging cases. Nothing here merges by itself."""

from bot.eoc.cases import corrections, lateness, lookup, rescue
from bot.eoc.cases.access import Overtaken
from bot.eoc.cases.deciding import hand_to
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, ROSTER, require
from bot.problem import Problem
from bot.township.distances import METRES_A_DEGREE, metres_between
from storage.cases import OPEN, PLACE, UNCOUNTED, Case, Report, Status
from storage.people import Person

NEAR_METRES = 50
_EXACTNESS = ("", "approximate", "address", "pin")
_PROGRESS = (
    "team_id",
    "team",
    "run_order",
    "status",
    "decider_id",
    "decided_at",
    "taker_id",
    "taken_at",
    "arrived_at",
    "hold",
    "hold_until",
)


class RescueElsewhere(Problem):
    """The merge would take a rescue at another house off the list, as one mistyped digit can."""

    def __init__(self, duplicate: Case) -> None:
        super().__init__("merge.rescue_elsewhere", number=duplicate.number)


async def likely_original(centre: Centre, report: Report, besides: int = 0) -> Case | None:
    """The nearest open case of the same kind within 50 m, or else the first with the same address."""

    def comparable(case: Case) -> bool:
        return case.id != besides and case.drill == report.drill

    if (
        report.latitude is not None
        and report.longitude is not None
        and report.position_source != "approximate"
    ):
        box = 1.2 * NEAR_METRES / METRES_A_DEGREE
        around = await Case.open_near(centre.db, report.category, (report.latitude, report.longitude), box)
        near = [case for case in around if comparable(case) and _metres(case, report) <= NEAR_METRES]
        if near:
            return min(near, key=lambda case: _metres(case, report))
    if report.address_key:
        return next(
            filter(comparable, await Case.open_at(centre.db, report.category, report.address_key)), None
        )
    return None


async def merge(
    centre: Centre,
    actor: Person,
    duplicate: Case,
    original: Case,
    *,
    by_its_reporter: bool = False,
    sure: bool = False,
) -> None:
    """Merges the duplicate into the original. It keeps its photos and reporters, so unmerging loses nothing.

    An open rescue goes into a case at another house only if the desk is `sure`, or its reporter says so.
    """
    original = await lookup.survivor(centre, original)
    is_theirs = by_its_reporter and duplicate.reporter_id == actor.id  # who pressed 同一處
    require(ROSTER if is_theirs else DESK, actor, centre.township)
    if duplicate.status in UNCOUNTED:
        raise Overtaken
    if original.id == duplicate.id:
        raise Problem("merge.with_itself")
    if original.status in UNCOUNTED or (duplicate.is_open and not original.is_open):
        raise Problem("merge.into_ended", number=original.number)
    if original.drill != duplicate.drill:
        raise Problem("merge.drill_with_real")
    if rescue.is_under_way(duplicate) and are_apart(duplicate, original) and not (sure or is_theirs):
        raise RescueElsewhere(duplicate)
    for earlier in await duplicate.duplicates(centre.db):
        await earlier.model_copy(update={"merged_into": original.id}).save(centre.db)
    await _fill_gaps(centre, actor, original, duplicate)
    if duplicate.is_open and duplicate.life_at_risk and not original.life_at_risk:
        await rescue.escalate(centre, actor, original)
    await _keep_progress(centre, original, duplicate)
    relieved = [unit for unit in duplicate.units if duplicate.is_open and unit not in original.units]
    duplicate.status, duplicate.merged_into = Status.MERGED, original.id
    duplicate.round += 1
    await lateness.save(centre, duplicate)
    await centre.log(
        "case.merged",
        actor,
        duplicate,
        into=original.number,
        relieved=relieved,
        team_id=None if duplicate.team_id == original.team_id else duplicate.team_id,
    )
    await centre.log("case.absorbed", actor, original, words=duplicate.description, other=duplicate.number)


async def unmerge(centre: Centre, actor: Person, duplicate: Case) -> None:
    require(DESK, actor, centre.township)
    await separate(centre, actor, duplicate)


def are_apart(one: Case, other: Case) -> bool:
    """Whether the cases are known to be at two houses."""
    if "號" in one.address_key and "號" in other.address_key:
        return one.address_key != other.address_key
    return one.position_source == other.position_source == "pin" and _metres(one, other) > 2 * NEAR_METRES


async def separate(centre: Centre, actor: Person, duplicate: Case) -> None:
    """Undoes a merge, for the desk or for someone who reported the duplicate."""
    is_theirs = actor.id in await duplicate.reporter_ids(centre.db)
    require(ROSTER if is_theirs else DESK, actor, centre.township)
    if duplicate.status != Status.MERGED:
        raise Overtaken
    original = await lookup.survivor(centre, duplicate)
    duplicate.merged_into = None
    if duplicate.done_at:
        duplicate.status = Status.CLOSED if duplicate.closed_at else Status.DONE
    else:
        hand_to(duplicate, duplicate.unit)
    await lateness.save(centre, duplicate)
    await centre.log("case.unmerged", actor, duplicate, into=original.number)
    await centre.log("case.released", actor, original, other=duplicate.number)


async def separate_for_a_rescue(centre: Centre, actor: Person, case: Case) -> None:
    """Danger at one house of a merged power cut must send rescuers to that house, and not to the first."""
    if case.merged_into and are_apart(case, await lookup.survivor(centre, case)):
        await separate(centre, actor, case)


async def _fill_gaps(centre: Centre, actor: Person, original: Case, duplicate: Case) -> None:
    """Gives the original the answers that it lacks, the more exact place, and the larger count and depth."""
    unknown = {key: answer for key, answer in duplicate.answers.items() if key not in original.answers}
    original.answers |= {key: unknown[key] for key in unknown.keys() - {"photos", "description", "place"}}
    original.people, original.depth_cm = (
        max(original.people or 0, duplicate.people or 0) or None,
        max(original.depth_cm or 0, duplicate.depth_cm or 0) or original.depth_cm,
    )
    if duplicate.life_at_risk:
        original.urgency, original.heard_at = min(original.urgency, duplicate.urgency), centre.now
    for name in ("rescued", "dead", "missing"):
        setattr(original, name, max(getattr(original, name), getattr(duplicate, name)))
    more_exact = _EXACTNESS.index(duplicate.position_source) > _EXACTNESS.index(original.position_source)
    if more_exact or (duplicate.has_place and not original.has_place):
        known = original.model_dump(include=PLACE, exclude_defaults=True)
        doubts = duplicate.model_dump(include={"presumed", "incomplete"})
        corrections.set_place(
            original, known | duplicate.model_dump(include=PLACE, exclude_defaults=True) | doubts
        )
        await centre.log("case.relocated", actor, original)
    await original.save(centre.db)


async def _keep_progress(centre: Centre, original: Case, duplicate: Case) -> None:
    """If the duplicate has come further, its crew carries on. The original's own unit then assists."""
    if not (original.is_open and duplicate.is_open):
        return
    further = OPEN.index(duplicate.status) > OPEN.index(original.status)
    if further and duplicate.life_at_risk == original.life_at_risk:
        helping = [*original.units, *duplicate.assisting]
        hand_to(original, duplicate.unit)
        for name in _PROGRESS:
            setattr(original, name, getattr(duplicate, name))
        original.assisting = [unit for unit in dict.fromkeys(helping) if unit != original.unit]
    elif duplicate.status == Status.ACCEPTED and duplicate.unit and duplicate.unit not in original.units:
        original.assisting = [*original.assisting, duplicate.unit]
    await lateness.save(centre, original, moved_on=further)


def _metres(one: Report, other: Report) -> float:
    return metres_between(
        (one.latitude or 0, one.longitude or 0), (other.latitude or 0, other.longitude or 0)
    )
