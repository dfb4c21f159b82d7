"""Someone registered as trapped makes their case a rescue, even if the entry is never sent."""

from bot.eoc import reminding
from bot.eoc.cases import lookup, rescue
from bot.eoc.centre import Centre
from storage.cases import Case
from storage.drafts import Draft
from storage.entries import Entry
from storage.people import Person


async def rescue_entry(centre: Centre, actor: Person, entry: Entry, before: Entry | None) -> Case | None:
    """Returns the case if this change to a casualty's entry has made it a rescue."""
    if not _is_trapped(entry) or _is_trapped(before):
        return None
    case = await lookup.survivor(centre, await Case.get(centre.db, entry.case_id or 0))
    return case if await rescue.escalate(centre, actor, case) else None


async def needing_rescue(centre: Centre, draft: Draft) -> Case | None:
    """The case, if the draft newly tells of someone trapped there and nobody has been sent."""
    if draft.answers.get("state") != "trapped":
        return None
    begun, key = draft.subject.split(":")
    entry = await Entry.get(centre.db, int(begun)) if begun.isdecimal() else None
    if _is_trapped(entry):
        return None
    case = await lookup.survivor(centre, await Case.get(centre.db, int(entry.subject if entry else key)))
    return None if rescue.is_under_way(case) else case


async def rescue_draft(centre: Centre, actor: Person, draft: Draft) -> Case | None:
    """Returns the case if this unsent entry has made it a rescue."""
    case = await needing_rescue(centre, draft) if draft.is_open else None
    if not case or await reminding.drill_is_over(centre, case.event_id):
        return None
    await rescue.escalate(centre, actor, case)
    return case


def _is_trapped(entry: Entry | None) -> bool:
    return bool(entry and not entry.voided and entry.answers["state"] == "trapped")
