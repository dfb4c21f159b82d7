"""The reports that units owe, and what the cases already say of them."""

from collections.abc import Iterable
from datetime import timedelta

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
from storage.categories import Category
from storage.events import Event
from storage.owed import Owed

scheduled(Kind(DAMAGE_SUMMARY))
scheduled(
    Kind(MEDICAL_REPORT, nothing={"needs_support": False}, pressing=lambda answers: answers["needs_support"])
)
scheduled(Kind(READINESS, nothing=dict.fromkeys(READINESS_ITEMS, True)))
# A day's work, repeated from the day before, would be counted twice.
scheduled(
    Kind(
        CLEANUP_REPORT,
        nothing={"waste_tonnes": 0, "silt_tonnes": 0, "cases_finished": 0},
        carry=lambda last: {key: last[key] for key in last.keys() & {"workers"}},
    )
)

_LINES = {"flooded": Category.FLOOD, "trees": Category.TREE, "signboards": Category.SIGNBOARD}


@prefill(DAMAGE_SUMMARY)
async def from_cases(context: Context, owed: Owed) -> Answers:
    event = await Event.find(context.db, owed.event_id)
    tallies = await case_tallies.by_category(context.db, event) if event else []
    counts = {tally.category: tally.cases for tally in tallies}
    places = {key: counts.get(category) for key, category in _LINES.items()}
    return places | {
        "personnel": _total(tally.crew for tally in tallies),
        "vehicle_trips": _total(tally.vehicles for tally in tallies),
        "cases": sum(tally.cases for tally in tallies),
        "open_cases": sum(tally.still_open for tally in tallies),
    }


@prefill(CLEANUP_REPORT)
async def finished_yesterday(context: Context, owed: Owed) -> Answers:
    if not (event := await Event.find(context.db, owed.event_id)):
        return {}
    midnight = context.township.local(owed.due_at).replace(hour=0, minute=0, second=0, microsecond=0)
    yesterday = midnight - timedelta(days=1)
    return {
        "cases_finished": await case_tallies.finished_by(context.db, event, owed.subject, yesterday, midnight)
    }


def _total(figures: Iterable[int | None]) -> int | None:
    """None when nobody reported any, which is not the same as zero."""
    reported = [figure for figure in figures if figure is not None]
    return sum(reported) if reported else None
