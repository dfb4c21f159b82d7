"""What came of a rescue. Whoever is not accounted for stays in the count and in the queue."""

from typing import Literal, NamedTuple

from bot.eoc.cases import lateness, working
from bot.eoc.cases.access import Overtaken
from bot.eoc.cases.deciding import hand_to
from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from bot.eoc.rights import DESK, require
from bot.problem import Problem
from bot.reading.reports.rescue_words import read_ending
from storage.attachments import Attachment
from storage.cases import Case, Ending
from storage.people import Person

Decision = Literal["again", "safe", "missing", "stays"]


class Visit(NamedTuple):
    """A crew's account of going to the house."""

    ending: Ending
    rescued: int = 0
    dead: int = 0
    words: str = ""
    attachments: tuple[int, ...] = ()


class Details(NamedTuple):
    """What is added once everyone is out."""

    taken_to: str = ""
    crew_size: int | None = None
    vehicles: int | None = None
    words: str = ""
    attachments: tuple[int, ...] = ()


async def report(centre: Centre, actor: Person, case: Case, visit: Visit) -> None:
    """Finishes the rescue if that accounts for everyone. Otherwise it goes back to the queue."""
    working.check_in_hand(actor, case)
    if not case.life_at_risk:
        raise Overtaken
    ending, was = visit.ending, working.snapshot(case)
    waiting = case.remaining - await _registered_as_lost(centre, case)
    rescued = max(waiting, visit.rescued) if ending is Ending.RESCUED else visit.rescued
    if (ending is Ending.PARTLY and not rescued) or (ending is Ending.DEAD and not visit.dead):
        raise Problem("ending.how_many")
    left = (case.remaining if visit.dead else waiting) - rescued - visit.dead
    if ending is Ending.PARTLY and left <= 0:  # someone remains, whatever the head count was
        left, case.people = 1, case.accounted_for + rescued + 1
    case.rescued, case.dead = case.rescued + rescued, case.dead + visit.dead
    if left < 0:  # there were more than anyone knew
        case.people = case.accounted_for
    case.ending = ending
    said = _worded(centre, case, rescued, visit.dead, visit.words)
    if left <= 0 or ending is Ending.ALREADY_SAFE:
        case.ending = Ending.DEAD if case.dead else case.ending
        await working.finish(centre, actor, case, said, [*visit.attachments], was=was)
        return
    team_id = case.team_id
    hand_to(case, case.unit)
    case.unsettled = True
    await Attachment.attach(centre.db, visit.attachments, case.id, "during")
    await lateness.save(centre, case)
    await centre.log("case.unaccounted", actor, case, words=said, count=left, team_id=team_id, was=was)


async def report_in_words(
    centre: Centre, actor: Person, case: Case, words: str, attachments: list[int]
) -> None:
    """完成 where no outcome can be asked for, as by SMS. Any other case is simply finished."""
    if not case.life_at_risk:
        await working.finish(centre, actor, case, words, attachments)
        return
    told = read_ending(words, case.remaining)
    ending = told.ending or Ending.RESCUED
    rescued = told.rescued or int(ending is Ending.PARTLY)
    await report(centre, actor, case, Visit(ending, rescued, told.dead or 0, words, (*attachments,)))


async def add_details(centre: Centre, actor: Person, case: Case, details: Details) -> None:
    """Only words and photos are news to the desk."""
    await working.check_may_note(centre, actor, case)
    await Attachment.attach(centre.db, details.attachments, case.id, "after")
    if case.done_at:
        case.outcome = "\n".join(filter(None, [case.outcome, details.words, details.taken_to]))
        case.crew_size, case.vehicles = details.crew_size, details.vehicles
        await case.save(centre.db)
    if details.words or details.attachments:
        await centre.log("case.progressed", actor, case, words=details.words)
    elif details != Details():
        await centre.log("case.amended", actor, case, answered=False)


async def settle(centre: Centre, actor: Person, case: Case, decision: Decision) -> None:
    """The desk's word on those who were not accounted for."""
    require(DESK, actor, centre.township)
    if not (case.unsettled and case.is_open):
        raise Overtaken
    was, left = working.snapshot(case), case.remaining
    case.unsettled = False
    if decision == "again":
        await lateness.save(centre, case)
        await centre.log("case.sent_again", actor, case, count=left)
        return
    if decision == "missing":
        case.missing += left
    if not (case.rescued or case.dead):
        endings = {"safe": Ending.ALREADY_SAFE, "missing": Ending.NOT_FOUND, "stays": Ending.REFUSED}
        case.ending = endings[decision]
    else:
        case.ending = Ending.DEAD if case.dead else Ending.PARTLY
    said = _worded(
        centre, case, case.rescued, case.dead, centre.township.t(f"settled.{decision}", count=left)
    )
    await working.finish(centre, actor, case, said, [], was=was)


async def _registered_as_lost(centre: Centre, case: Case) -> int:
    """Those of its head count whom only the register knows to be dead or missing."""
    people = await tallies.casualties_of(centre.db, case)
    lost = sum(each.in_head_count and each.kind in ("dead", "missing") for each in people if each.entry)
    return min(case.remaining, max(0, lost - case.dead - case.missing))


def _worded(centre: Centre, case: Case, rescued: int, dead: int, words: str) -> str:
    """For the log and the forms, which show a crew's note."""
    t = centre.township.t
    counts = [t(f"ending.count.{name}", count=n) for name, n in (("rescued", rescued), ("dead", dead)) if n]
    return "\n".join(filter(None, [t.join(counts or [t(f"ending.name.{case.ending}")]), words]))
