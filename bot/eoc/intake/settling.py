"""What the desk may do with a 待確認 item: dispatch, file, add to a case, answer or dismiss."""

from typing import Any

from bot.eoc.cases import lookup, rescue
from bot.eoc.centre import Centre
from bot.eoc.intake import filing, news, tellings, unconfirmed
from bot.eoc.intake.facts import changes_between, facts_of
from bot.eoc.intake.understanding import understand
from bot.eoc.rights import DESK, require
from bot.problem import Problem
from storage.cases import Case, Changes
from storage.deadlines import Deadline
from storage.people import Person
from storage.tellings import Part, Telling, Tie


def check_waiting(centre: Centre, actor: Person, item: Telling) -> None:
    require(DESK, actor, centre.township)
    _check_unsettled(centre, item)


async def decide_danger(centre: Centre, actor: Person, item: Telling, at_risk: bool) -> None:
    """派出救援 or 不是救援. The crew of a finished rescue may answer for it too."""
    case = await Case.find(centre.db, item.case_id)
    if not (case and case.life_at_risk and actor.unit in case.units):
        require(DESK, actor, centre.township)
    _check_unsettled(centre, item)
    item.danger = True
    await tellings.answer_danger(centre, actor, item, at_risk)


async def make_a_case(centre: Centre, actor: Person, item: Telling, answers: dict[str, Any]) -> Case:
    """`answers` are what the desk has found out, such as the place."""
    check_waiting(centre, actor, item)
    if item.case_id:
        await news.untie(centre, item)
    item.parts += [Part(at=centre.now, answers=answers)] if answers else []
    told = await understand(centre, item)
    if not (told.facts.place and (told.facts.category or told.likely)):
        raise Problem("unconfirmed.incomplete")
    case = await tellings.file(centre, await Person.at(centre.db, item.owner) or actor, item, told, by=actor)
    await _close(centre, item)
    return case


async def add_to(centre: Centre, actor: Person, item: Telling, case: Case) -> Case:
    """Danger that is added to a case which is no rescue is still to be answered."""
    check_waiting(centre, actor, item)
    case, told = await lookup.survivor(centre, case), await understand(centre, item)
    placed = facts_of(case).model_copy(update={"place": told.facts.place})
    changes = Changes() if case.has_place else changes_between(facts_of(case), placed, centre.township)
    words = "\n".join(filter(None, (part.with_its_pin for part in item.parts)))
    await filing.follow_up(centre, actor, case, words, item.attachments, changes)
    if writer := await Person.at(centre.db, item.owner):
        await case.add_reporter(centre.db, writer.id)
    await news.tie(centre, item, case, Tie.PICKED)
    if not item.danger or rescue.is_under_way(case):
        await unconfirmed.settle(centre, actor, item, "added")
    await _close(centre, item)
    return case


async def answer(centre: Centre, actor: Person, item: Telling, words: str) -> None:
    """An answer settles a question. Danger stays open until someone says yes or no."""
    require(DESK, actor, centre.township)
    if not item.danger:
        await unconfirmed.settle(centre, actor, item, "answered", words)
        await _close(centre, item)


async def dismiss(centre: Centre, actor: Person, item: Telling) -> None:
    """Unless it has turned grave since the desk last saw it."""
    check_waiting(centre, actor, item)
    if not item.danger:
        await unconfirmed.settle(centre, actor, item, "dismissed")
        await _close(centre, item)


def _check_unsettled(centre: Centre, item: Telling) -> None:
    if not item.is_waiting:
        raise Problem("unconfirmed.already", how=unconfirmed.how_settled(centre, item))


async def _close(centre: Centre, item: Telling) -> None:
    item.state = "sent"
    await item.save(centre.db)
    await Deadline.disarm(centre.db, tellings.DEADLINE, item.id)
