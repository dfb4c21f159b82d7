"""Asks whether a report is about something already told: by its writer just now, or by anyone nearby.

The question holds nothing up. Unanswered, the report is a case of its own.
"""

from bot.chat import Button, clip, lines, press
from bot.eoc.cases import duplicates, lookup, positions
from bot.flows.reports import report_of
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from storage.cases import Case
from storage.drafts import Draft


async def question(turn: Turn, session: FormSession) -> tuple[str, list[list[Button]]] | None:
    t, draft = turn.t, session.draft
    another = press(t("report.another_place"), "another_place", draft.id)
    if earlier := await told_before(turn, session):
        what = (
            case_text.one_line(turn, earlier)
            if isinstance(earlier, Case)
            else clip(earlier.words, 40) or "📍"
        )
        ask = t("report.same_place_or_where" if "place" not in session.answers else "report.same_place_ask")
        return lines(t("flow.question", ask=ask), what), [
            [press(t("report.same_place"), "same_place", draft.id), another]
        ]
    if case := await reported_nearby(turn, session):
        session.answers["offered"] = case.id
        await draft.save(turn.db)
        same = press(t("report.add_to", number=case.number), "add_to", draft.id, case.id)
        return t("report.looks_like", case=case_text.one_line(turn, case)), [[same, another]]
    return None


async def told_before(context: Context, session: FormSession) -> Case | Draft | None:
    """What `matching` was unsure about, as it now stands."""
    same_as = session.answers.get("same_as", {})
    draft = await Draft.find(context.db, same_as.get("draft"))
    if case := await Case.find(context.db, same_as.get("case") or (draft.case_id if draft else None)):
        case = await lookup.survivor(context, case)
        return case if case.id != session.draft.case_id else None
    return draft if draft and draft.is_open else None


async def reported_nearby(turn: Turn, session: FormSession) -> Case | None:
    """A rescue is never asked: it goes at once, and the desk can merge."""
    if session.missing or session.life_at_risk or session.draft.case_id or session.answers.get("is_another"):
        return None
    await positions.complete(turn, report := report_of(session))
    return await duplicates.likely_original(turn, report)
