"""The reports that units owe, and what the cases already say of them."""

from datetime import timedelta

from bot.chat import lines
from bot.eoc.losses import tallies
from bot.flows.form import Answers
from bot.flows.forms.schedules import (
    CLEANUP_REPORT,
    DAMAGE_SUMMARY,
    MEDICAL_REPORT,
    READINESS,
    READINESS_ITEMS,
)
from bot.handlers.core.context import Context
from bot.handlers.schedules.filing import scheduled
from bot.handlers.schedules.kinds import Kind, prefill
from storage import case_tallies
from storage.events import Event
from storage.owed import Owed


def _what_to_check(context: Context, known: Answers) -> str:
    items = known.get("checklist")
    if not items:
        return context.t("form.readiness.prompt")
    return lines(context.t("form.readiness.prompt_own"), *(f"・{item}" for item in items))


scheduled(Kind(DAMAGE_SUMMARY, differences=tallies.differences))
scheduled(
    Kind(MEDICAL_REPORT, nothing={"needs_support": False}, pressing=lambda answers: answers["needs_support"])
)
scheduled(
    Kind(
        READINESS,
        nothing=dict.fromkeys((*READINESS_ITEMS, "all_ready"), True),
        carry=lambda last: {} if "checklist" in last else last,  # their own list may have changed since
        asks=_what_to_check,
    )
)
# A day's work, repeated from the day before, would be counted twice.
scheduled(
    Kind(
        CLEANUP_REPORT,
        nothing={"waste_tonnes": 0, "silt_tonnes": 0, "cases_finished": 0},
        carry=lambda last: {key: last[key] for key in last.keys() & {"workers"}},
    )
)


@prefill(READINESS)
async def their_own_checklist(context: Context, owed: Owed) -> Answers:
    return {"checklist": context.township.config.reports.checklists.get(owed.subject)}


@prefill(CLEANUP_REPORT)
async def finished_yesterday(context: Context, owed: Owed) -> Answers:
    if not (event := await Event.find(context.db, owed.event_id)):
        return {}
    midnight = context.township.local(owed.due_at).replace(hour=0, minute=0, second=0, microsecond=0)
    yesterday = midnight - timedelta(days=1)
    return {
        "cases_finished": await case_tallies.finished_by(context.db, event, owed.subject, yesterday, midnight)
    }
