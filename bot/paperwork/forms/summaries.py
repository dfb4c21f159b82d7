"""The event's figures: the registers' in 災情及動員統計表, a clerk's in the scheduled report."""

from collections.abc import Callable, Mapping

from bot.eoc.losses import tallies
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.paperwork import disagreement
from bot.paperwork.numbering import Bodies, Series
from bot.paperwork.page import Cell, Line, Page, Table, across, centred, listing, prose
from bot.paperwork.print_context import PrintContext
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, page_each
from storage.entries import Entry
from storage.loss_kinds import FARM_FIGURES

CASUALTIES = tallies.TOLL
HOUSES = ("houses_destroyed", "houses_half_destroyed")
FACILITIES = ("roads", "levees", "schools", "car_parks", "markets")
_GROUPS = (
    CASUALTIES,
    HOUSES,
    ("trapped", "evacuated", "sheltered"),
    FARM_FIGURES,
    FACILITIES,
    tuple(tallies.PLACES.values()),
    ("personnel", "vehicle_trips"),
)
_KEYS = [key for group in _GROUPS for key in group]


async def _mobilisation(context: PrintContext) -> Bodies:
    """As things stand while the centre is open, and in all once it has closed.

    Where no register has a figure, the last scheduled report's stands in; but never for the toll.
    """
    word, in_all = context.labels("mobilisation"), await tallies.event_totals(context.db, context.event_id)
    is_final = bool(context.event and context.event.closed_at)
    figures = in_all if is_final else in_all | _now(in_all)
    last = await _last_report(context)
    told = last.answers if last else {}
    by_hand = {key: told[key] for key in _KEYS if key in told and key not in (*figures, *CASUALTIES)}
    differences = _differences(told, figures | by_hand)

    def remark(key: str) -> str:
        if key in differences:
            return word("reported", count=disagreement.figure(told[key]))
        if key in by_hand:
            return word("by_hand")
        if key in tallies.NOW_ONLY and key in in_all:
            counts = {"now": in_all[f"{key}_now"], "in_all": in_all[key]}
            return word("in_all" if is_final else "now", **counts)
        return ""

    table = _table(context, figures | by_hand, remark)
    basis = "" if context.blank else word("final" if is_final else "so_far")
    return {
        "mobilisation": [
            table,
            disagreement.warning(context, differences),
            await disagreement.unregistered(context),
            prose(basis + context.t("paper.blank_note"), style="note"),
            context.signatures("approver"),
        ]
    }


async def _scheduled(context: PrintContext, report: PrintedEntry) -> Page:
    """Only the latest is held against the registers: an earlier one was true of its own time."""
    t, told, last = context.t, report.answers, await _last_report(context)
    in_all = await tallies.event_totals(context.db, context.event_id)
    is_latest = bool(report.entry and last and report.entry.id == last.id)
    differences = _differences(told, in_all) if is_latest else {}

    def remark(key: str) -> str:
        if key in differences:
            return t("paper.damage_summary.registered", count=disagreement.figure(differences[key]))
        return t("paper.damage_summary.now") if key in tallies.NOW_ONLY else ""

    filled = context.filled(DAMAGE_SUMMARY, told)
    rest = [context.line(filled.label(each), filled.shown(each.key)) for each in filled.fields]
    rest = [line for each, line in zip(filled.fields, rest, strict=True) if each.key not in _KEYS]
    return context.page(
        "damage_summary",
        across(
            [
                t("paper.filled_at", time=context.moment(report.made_at)),
                t("paper.serial", serial=report.serial or "　"),
            ]
        ),
        _table(context, told, remark),
        disagreement.warning(context, differences or told.get("differences", "")),  # or as it was sent
        prose(t("paper.separator").join(filter(None, rest)), style="note"),
        context.signatures("damage_summary.signers", "", context.name(report.author_id)),
        context.contact(),
        drill=report.drill,
    )


def _differences(told: Mapping[str, float], figures: Mapping[str, float]) -> dict[str, float]:
    """Any difference in the toll. Other figures only grow between reports, so those only if more was told."""
    lasting = {key: told[key] for key in _KEYS if key in told and key not in tallies.NOW_ONLY}
    found = tallies.differences(lasting, figures)
    return {key: counted for key, counted in found.items() if key in CASUALTIES or told[key] > counted}


def _now(in_all: Mapping[str, float]) -> dict[str, float]:
    return {key: in_all[f"{key}_now"] for key in tallies.NOW_ONLY if f"{key}_now" in in_all}


async def _last_report(context: PrintContext) -> Entry | None:
    return next(reversed(await Entry.of(context.db, DAMAGE_SUMMARY.name, context.event_id)), None)


def _table(context: PrintContext, figures: Mapping[str, float], remark: Callable[[str], str]) -> Table:
    filled = context.filled(DAMAGE_SUMMARY, {})
    rows: list[Line] = []
    for group, keys in zip(context.words("mobilisation.groups"), _GROUPS, strict=True):
        for key in keys:
            field, heading = DAMAGE_SUMMARY[key], group if key == keys[0] else None
            unit = centred(context.unit_of(filled, field))
            rows.append(
                [heading, filled.label(field), figures.get(key), unit, Cell(remark(key), style="note")]
            )
    return listing(context.words("mobilisation.columns"), (44, 42, 22, 16, 56), rows)


MOBILISATION = Series("mobilisation", _mobilisation)
LAYOUTS = (EntryLayout("damage_summary", DAMAGE_SUMMARY, page_each(_scheduled)),)
