"""The totals in /status, in 災情統計 and in the notice that the centre has closed."""

from collections.abc import Iterable, Mapping

from bot.chat import lines
from bot.eoc.losses import deaths, tallies
from bot.eoc.number_lists import some_numbers
from bot.eoc.rights import STAFF
from bot.flows.form import Answers, Filled
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part
from bot.handlers.schedules.kinds import prefill
from storage.cases import Case
from storage.events import Event
from storage.log import LogLine
from storage.loss_kinds import DAMAGE_KINDS, STATES
from storage.losses import follow_case, follow_their_cases
from storage.owed import Owed

_AT_CLOSING = (*STATES[:4], "rescued", "evacuated", "taken_in", "flooded", "cases")


def worded(context: Context, counts: Mapping[str, float], kinds: Iterable[str]) -> str:
    """Such as 死亡 1、重傷 2. What nobody reported is left out."""
    return context.t.join([f"{context.t(f'loss.{kind}')} {counts[kind]}" for kind in kinds if kind in counts])


async def not_yet_counted(context: Context, scope: tallies.Scope) -> str:
    """Goes beside a toll. Empty unless reports tell of dead or badly hurt who are not in it."""
    more, cases = await deaths.unregistered_in(context.db, scope)
    numbers = some_numbers(context.t, [case.number for case in cases])
    return context.t("mention.not_counted", toll=worded(context, more, STATES), cases=numbers) if more else ""


@status_part(STAFF)
async def casualty_totals(context: Context) -> str:
    """While the centre is closed, it says since when they are counted."""
    event, last = await context.event(), await Event.latest_real(context.db)
    event_id = event.id if event else None
    counts = await tallies.casualty_tally(context.db, event_id)
    trapped = counts.pop("trapped", 0)
    key = "losses.status.since" if last and not event else "losses.status.casualties"
    return lines(
        context.t(key, toll=worded(context, counts, STATES), name=last and last.name) if counts else "",
        await not_yet_counted(context, await tallies.scope_of(context.db, event_id)),
        context.t("losses.status.trapped", count=trapped) if trapped else "",
    )


@status_part(STAFF)
async def damage_totals(context: Context) -> str:
    event = await context.event()
    counts = await tallies.damage_tally(context.db, event.id) if event else {}
    return context.t("losses.status.damage", toll=worded(context, counts, DAMAGE_KINDS)) if counts else ""


@prefill(DAMAGE_SUMMARY)
async def from_the_registers(context: Context, owed: Owed) -> Answers:
    return await summary_figures(context, owed.event_id) if owed.event_id else {}


async def summary_figures(context: Context, event_id: int) -> dict[str, float]:
    """By the lines of 災情統計, where `trapped` and `sheltered` are now and have their totals beside them."""
    totals = await tallies.event_totals(context.db, event_id)
    if "sheltered" in totals:
        totals["taken_in"] = totals["sheltered"]
    totals |= {kind: totals[f"{kind}_now"] for kind in tallies.NOW_ONLY if kind in totals}
    return {field.key: totals[field.key] for field in DAMAGE_SUMMARY.fields if field.key in totals}


async def in_all(context: Context, event: Event) -> str:
    totals = await summary_figures(context, event.id)
    filled = Filled(DAMAGE_SUMMARY, totals, context.township, context.now)
    figures = [f"{filled.label(DAMAGE_SUMMARY[k])} {filled.shown(k)}" for k in _AT_CLOSING if totals.get(k)]
    return context.t("losses.in_all", figures=context.t.join(figures)) if figures else ""


@on_logged("event.opened")
async def adopt_entries(context: Context, line: LogLine) -> None:
    await follow_their_cases(context.db, line.event_id or 0)


@on_logged("case.*")
async def follow_the_case(context: Context, line: LogLine) -> None:
    if line.kind != "case.reported":
        await follow_case(context.db, await Case.get(context.db, line.case_id or 0))
