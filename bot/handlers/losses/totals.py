"""Casualties and damage in /status and in 災情統計."""

from collections.abc import Iterable, Mapping

from bot.eoc.losses import tallies
from bot.eoc.rights import STAFF
from bot.flows.form import Answers
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part
from bot.handlers.schedules.kinds import prefill
from storage.log import LogLine
from storage.loss_kinds import DAMAGE_KINDS, STATES
from storage.losses import follow_their_cases
from storage.owed import Owed


def worded(context: Context, counts: Mapping[str, float], kinds: Iterable[str]) -> str:
    """Such as 死亡 1、重傷 2. What nobody reported is left out."""
    return context.t.join([f"{context.t(f'loss.{kind}')} {counts[kind]}" for kind in kinds if kind in counts])


@status_part(STAFF)
async def casualty_totals(context: Context) -> str:
    """While the centre is closed, those of open cases."""
    event = await context.event()
    toll = worded(context, await tallies.casualty_tally(context.db, event.id if event else None), STATES)
    return context.t("losses.status.casualties", toll=toll) if toll else ""


@status_part(STAFF)
async def damage_totals(context: Context) -> str:
    event = await context.event()
    counts = await tallies.damage_tally(context.db, event.id) if event else {}
    return context.t("losses.status.damage", toll=worded(context, counts, DAMAGE_KINDS)) if counts else ""


@prefill(DAMAGE_SUMMARY)
async def from_the_registers(context: Context, owed: Owed) -> Answers:
    totals = await tallies.totals(context.db, owed.event_id) if owed.event_id else {}
    return {field.key: totals.get(field.key) for field in DAMAGE_SUMMARY.fields}


@on_logged("event.opened")
async def adopt_entries(context: Context, line: LogLine) -> None:
    await follow_their_cases(context.db, line.event_id or 0)
