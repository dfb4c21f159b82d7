"""Between being sought and being 失蹤, which is in the county's figures."""

from typing import Any

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.registers import entries
from bot.eoc.rights import DESK, require
from bot.eoc.sought import seeking
from bot.problem import Problem
from storage.cases import Case, Status
from storage.entries import Entry
from storage.matches import Match
from storage.people import Person


async def declare(centre: Centre, actor: Person, sought_id: int, case: Case) -> None:
    """Registers them as missing on the case, once every suggested match has been decided."""
    require(DESK, actor, centre.township)
    person, case = await seeking.changeable(centre, sought_id), await lookup.survivor(centre, case)
    if person.status != "sought":
        raise Problem("sought.not_sought_now")
    if any(lead.says != "sought" for lead in person.suggested):
        raise Problem("sought.decide_first")
    if any(isinstance(lead.source, Entry) and lead.source.form == "casualty" for lead in person.leads):
        raise Problem("sought.is_a_casualty")
    if case.status == Status.REJECTED or case.drill != (
        person.entry.event_id in await seeking.drill_ids(centre)
    ):
        raise Problem("sought.wrong_case", number=case.number)
    answers = {
        key: answer for key, answer in person.entry.answers.items() if key in ("name", "age", "address")
    }
    if case.life_at_risk and case.id in [each.id for each in await seeking.cases_at_home(centre, person)]:
        answers["among_trapped"] = True
    casualty = Entry(
        form="casualty",
        subject=str(case.id),
        event_id=case.event_id,
        case_id=case.id,
        answers=answers | {"state": "missing"},
        author_id=actor.id,
        made_at=centre.now,
    )
    await entries.add(centre, actor, casualty, case.number)
    await Match(sought_id=sought_id, entry_id=casualty.id, state="confirmed", made_at=centre.now).add(
        centre.db
    )


async def objection(centre: Centre, actor: Person, answers: dict[str, Any], drill: bool) -> Problem | None:
    """Why a casualty should not be registered as missing, unless they are said to be a namesake."""
    if answers.get("state") != "missing" or answers.get("namesake") or "name" not in answers:
        return None
    sought = await seeking.with_leads(centre, await seeking.namesakes(centre, seeking.SOUGHT, answers, drill))
    households = await seeking.namesakes(centre, "household", answers, drill)
    if any("left_at" not in each.answers for each in households) or any(not p.is_open for p in sought):
        return Problem("sought.seen_since", name=answers["name"])
    if sought and not DESK(actor, centre.township):
        return Problem("sought.only_the_desk", name=answers["name"])
    return None
