"""What the people of a case need, who is to bring it, and by when. A need outlasts its case."""

from datetime import datetime, timedelta
from typing import Final

from bot.eoc import reminding
from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.people.specialists import units_of
from bot.eoc.registers import entries
from bot.eoc.rights import DESK
from bot.problem import Problem
from bot.reading.reports.needs import needs_in
from bot.township.township import Township
from storage.cases import Case
from storage.categories import Category
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.people import Person

NEED: Final = "need"  # the form, and the deadline


def unit_for(kind: str, township: Township) -> str:
    """As set; or else the welfare unit for water and food, and the medical unit for the rest."""
    likely = units_of("welfare" if kind == "water_food" else "medical", township)
    return township.config.needs.units.get(kind) or next(iter(likely), township.unit_for(Category.OTHER))


async def note_from_words(centre: Centre, case: Case, words: str) -> list[Entry]:
    """Adds the needs that its report, or these later words, tell of. A rescue's people get rescuers instead.

    The report never brings back a need that was met or voided. Later words may.
    """
    case = await lookup.survivor(centre, case)
    reported, said = [] if case.life_at_risk else needs_in(case.description), needs_in(words)
    if not (reported or said) or (case.life_at_risk and case.is_open):
        return []
    known = await Entry.about(centre.db, NEED, map(str, await case.family(centre.db)), voided=True)
    ever, waiting = ({each.answers["kind"] for each in some} for some in (known, filter(is_unmet, known)))
    kinds = [kind for kind in reported if kind not in ever] + [kind for kind in said if kind not in waiting]
    reporter, added = await Person.get(centre.db, case.reporter_id), []
    for kind in dict.fromkeys(kinds):
        due = centre.now + timedelta(hours=centre.township.config.needs.hours_for(kind))
        answers = {"kind": kind, "unit": unit_for(kind, centre.township), "due_at": due.isoformat()}
        need = Entry(
            form=NEED,
            subject=str(case.id),
            event_id=case.event_id,
            case_id=case.id,
            answers=answers | ({"note": words[:300]} if kind in said else {}),
            author_id=reporter.id,
            made_at=centre.now,
        )
        await entries.add(centre, reporter, need, case.number)
        added.append(need)
    return added


def is_unmet(need: Entry) -> bool:
    return not need.voided and "met_at" not in need.answers


def due_at(need: Entry) -> datetime:
    return datetime.fromisoformat(need.answers["due_at"])


async def is_owed(centre: Centre, need: Entry) -> bool:
    return is_unmet(need) and not await reminding.drill_is_over(centre, need.event_id)


async def owed(centre: Centre) -> list[Entry]:
    """Of any event, the soonest due first."""
    unmet = await Entry.lacking(centre.db, NEED, "met_at")
    return sorted([need for need in unmet if await is_owed(centre, need)], key=due_at)


async def watch(centre: Centre, need: Entry) -> None:
    if is_unmet(need):
        await Deadline.arm(centre.db, NEED, need.id, due_at(need))
    else:
        await Deadline.disarm(centre.db, NEED, need.id)


async def set_met(centre: Centre, actor: Person, need: Entry, *, met: bool) -> None:
    """Its unit says so, or the desk."""
    if need.form != NEED or need.voided:
        raise Problem("register.was_voided")
    if actor.removed or not (actor.unit == need.answers["unit"] or DESK(actor, centre.township)):
        raise Problem("need.not_yours", unit=need.answers["unit"])
    if await reminding.drill_is_over(centre, need.event_id):
        raise Problem("register.drill_over")
    if met == is_unmet(need):
        rest = {key: answer for key, answer in need.answers.items() if key != "met_at"}
        await entries.correct(centre, actor, need, rest | ({"met_at": centre.now.isoformat()} if met else {}))
