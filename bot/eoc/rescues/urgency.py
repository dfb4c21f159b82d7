"""Which rescue is worst. Words may raise its urgency, and only a person lowers it."""

from datetime import timedelta

from bot.eoc.cases.access import Overtaken, directs
from bot.eoc.centre import Centre
from bot.problem import Problem
from bot.reading.reports import rescue_words
from storage.cases import Case, Report, Urgency
from storage.people import Person

_PART_OF_THE_REPORT = timedelta(minutes=10)  # 水還在漲 describes a rescue at first, and is worse news later


def suggested(report: Report) -> Urgency:
    is_critical = rescue_words.is_critical(report.description) or report.answers.get("injuries") == "serious"
    return Urgency.CRITICAL if report.life_at_risk and is_critical else Urgency.URGENT


def may_rank(person: Person, case: Case) -> bool:
    return case.life_at_risk and case.is_open and directs(person, case)


async def rank(centre: Centre, actor: Person, case: Case, urgency: Urgency) -> None:
    if not (case.life_at_risk and case.is_open):
        raise Overtaken
    if not directs(actor, case):
        raise Problem("rescues.not_yours_to_direct")
    if urgency != case.urgency:
        case.urgency = urgency
        await case.save(centre.db)
        await centre.log("case.ranked", actor, case, urgency=int(urgency))


async def hear(centre: Centre, before: Case, words: str) -> None:
    """News has come from the house. `before` is the case as it was until then."""
    case = await Case.get(centre.db, before.id)
    if not (case.life_at_risk and case.is_open):
        return
    is_hurt = case.answers.get("injuries") == "serious" != before.answers.get("injuries")
    is_deeper = bool(before.depth_cm and case.depth_cm and case.depth_cm > before.depth_cm)
    is_later = centre.now - case.received_at > _PART_OF_THE_REPORT or case.urgency == Urgency.CAN_WAIT
    was, case.heard_at = case.urgency, centre.now
    if is_hurt or rescue_words.is_critical(words):
        case.urgency = Urgency.CRITICAL
    elif is_later and (is_deeper or rescue_words.is_worse(words)):
        case.urgency = Urgency(max(Urgency.CRITICAL, case.urgency - 1))
    await case.save(centre.db)
    if case.urgency != was:
        await centre.log("case.worsened", None, case, urgency=int(case.urgency))
