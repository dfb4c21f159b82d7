"""Records that part of a household has left a shelter, without changing how many arrived."""

from bot.eoc.shelters.occupancy import HOUSEHOLD, PART_LEFT, staying
from bot.flows.forms.shelters import PART_LEAVING
from bot.flows.session import FormSession
from bot.handlers.core.context import Turn
from bot.handlers.registers import writing
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.subjects import Subject
from bot.handlers.shelters.registers import recount, shelter_register
from bot.problem import Problem
from storage.entries import Entry


async def _still_here(turn: Turn, subject: Subject) -> None:
    household = await Entry.get(turn.db, int(subject.key))
    if household.voided or "left_at" in household.answers:
        raise Problem("shelter.household_gone")


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if entry:
        return
    household = await Entry.get(turn.db, int(subject.key))
    session.draft.heading = household.answers["name"]
    session.answers["left_at"] = turn.now.isoformat()
    for key in ("seniors", "children", "special_care"):
        if not household.answers.get(key):
            session.skip(key)


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    household = await Entry.get(turn.db, int(entry.subject))
    rest = staying(household, await Entry.about(turn.db, PART_LEFT, [entry.subject]))
    if not entry.voided and (min(rest.men, rest.women) < 0 or not rest.total):
        raise Problem("shelter.not_a_part")
    return await recount(turn, household)


writing.declare(
    shelter_register(
        PART_LEAVING,
        headline=("men", "women", "left_at"),
        about=about_entries("household", (HOUSEHOLD,)),
        admits=_still_here,
        prepare=_prepare,
        saved=_saved,
    )
)
