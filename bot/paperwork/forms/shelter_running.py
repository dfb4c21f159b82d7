"""What it takes to run one shelter: its report, its team, and its house rules."""

from datetime import datetime
from itertools import zip_longest

from bot.chat import lines
from bot.flows.forms.shelters import SHELTER_REPORT, SHELTER_STAFF
from bot.paperwork.forms import shelters
from bot.paperwork.forms.shelters import Opened
from bot.paperwork.page import Cell, Line, Page, Paper, boxes, label, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, page_each
from storage.people import Person
from storage.shelters import Opening, Shelter

_DAY_SHIFT = range(7, 19)  # hours
_CHANGES = ("previous", "arrived", "left", "present", "taken_in")
_NOBODY = ["", "", ""]


async def _report(context: PrintContext, report: PrintedEntry) -> Page:
    """緊急收容作業情形回(結)報表."""
    t, word, answers = context.t, context.labels("shelter_report"), report.answers
    opening = await Opening.get(context.db, int(report.entry.subject)) if report.entry else None
    is_final = answers.get("stage") == "final"
    serial = "　" if is_final else report.serial or "　"
    stage = {word("interim", serial=serial): answers.get("stage") == "interim", word("final"): is_final}
    figures = {
        key: answers.get(key, "　　") for key in ("men", "women", "present", "taken_in", "special_care")
    }
    period = t(
        "paper.period",
        start=context.moment(opening.opened_at if opening else None),
        end=context.moment(opening.closed_at if opening and is_final else None),
    )
    heads = lines(word("heads", **figures), context.entry_line(word("needs"), answers.get("needs")))
    above = boxes(
        [word("shelter"), (await Shelter.get(context.db, opening.shelter_id)).name if opening else ""],
        [word("stage"), ticks(stage), word("at"), context.moment(report.made_at)],
        [word("reason"), Cell((opening.reason if opening else "") or context.event_name, height=12)],
        [word("period"), Cell(period, height=12)],
        [word("people"), heads],
        [word("space"), Cell(answers.get("space"), height=16)],
    )
    changes = [[Cell(answers.get(key), style="centre", height=12) for key in _CHANGES]]
    below = boxes(
        [word("notes"), Cell(answers.get("notes"), height=45)],
        [word("visitors"), Cell(answers.get("visitors"), height=25)],
    )
    names = context.name(opening.manager_id if opening else None), context.name(report.author_id)
    return context.page(
        "shelter_report",
        above,
        listing(context.words("shelter_report.columns"), [1] * len(_CHANGES), changes, word("changes")),
        below,
        context.signatures("shelter_report.signers", *names),
        context.contact(),
        drill=opening.drill if opening else None,
    )


async def teams(context: PrintContext) -> list[Paper]:
    opened = await shelters.opened(context)
    pages = [await _team(context, each) for each in ([None] if context.blank else opened)]
    return context.paper("shelter_team", pages)


async def _team(context: PrintContext, shelter: Opened | None) -> Page:
    """Jobs are given out by hand. Whoever signed in is listed below them, in the shift that they came for."""
    word = context.labels("shelter_team")
    manager = context.people[shelter.opening.manager_id] if shelter else Person(name="")
    about = boxes(
        [word("shelter"), shelter.name if shelter else "", word("dated"), context.date(context.printed_at)],
        [word("manager"), manager.name, word("phone"), manager.phone],
        [word("unit"), manager.unit, word("line"), shelter.place.phone if shelter else ""],
        [word("by_day"), Cell(height=12), word("by_night"), None],
    )
    rows: list[Line] = []
    for job in context.words("shelter_team.jobs"):
        head = _NOBODY if rows else [manager.title, manager.name, manager.phone or ""]
        rows.append([Cell(job, style="label", height=20), *head, label(job), *_NOBODY])
    for day, night in zip_longest(*await _signed_in(context, shelter), fillvalue=_NOBODY):
        rows.append([label(word("signed_in")), *day, label(word("signed_in")), *night])
    table = listing(context.words("shelter_team.columns"), (21, 21, 21, 27) * 2, rows)
    return context.page("shelter_team", about, table, prose(word("note")))


async def _signed_in(context: PrintContext, shelter: Opened | None) -> list[list[list[str]]]:
    """The day's staff and the night's, each once and without the manager: a post, a name and a phone."""
    shifts: dict[bool, dict[str, list[str]]] = {True: {}, False: {}}
    for entry in await shelters.staff_of(context, shelter) if shelter else []:
        shown, worker = context.filled(SHELTER_STAFF, entry.answers).shown, entry.answers["worker"]
        person = context.people[int(worker["id"])] if worker["id"] else Person(name=worker["name"])
        if shelter and person.id == shelter.opening.manager_id:
            continue
        came = context.township.local(datetime.fromisoformat(entry.answers["arrived_at"]))
        line = [shown("post") or person.title, person.name, person.phone or ""]
        shifts[came.hour in _DAY_SHIFT][person.name] = line
    return [list(shift.values()) for shift in shifts.values()]


async def house_rules(context: PrintContext) -> list[Paper]:
    """One for each shelter that was opened; with none, one for any."""
    word, names = context.labels("house_rules"), [each.name for each in await shelters.opened(context)]
    pages = [
        context.page(
            "house_rules",
            prose(
                context.entry_line(word("shelter"), name), *context.words("house_rules.rules"), style="large"
            ),
            context.signatures("house_rules.signers"),
            context.contact(),
            prose(word("note"), style="note"),
        )
        for name in names or [""]
    ]
    return context.paper("house_rules", pages)


LAYOUTS = (EntryLayout("shelter_report", SHELTER_REPORT, page_each(_report)),)
