"""The roster on paper: whom to call back, and who can be sent out."""

from bot.chat import lines
from bot.flows.forms.duty import CHECK_IN
from bot.paperwork.page import Cell, Line, Paper, Table, label, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from storage.duty import Attendance
from storage.entries import Entry
from storage.people import ROSTER_ROLES, Person, Role


async def recall_list(context: PrintContext) -> list[Paper]:
    """緊急召回名冊. The roster keeps one phone and no home address, so the rest is left to the pen."""
    rows: list[Line] = []
    for unit, people in _staff_by_unit(context).items():
        for person in people:
            phone, substitute = person.phone or "", context.people.get(person.substitute_id or 0)
            phones = [phone, ""] if phone.startswith("09") else ["", phone]
            stand_in = (
                lines(substitute.name, substitute.phone) if substitute and not substitute.removed else ""
            )
            rows.append([unit, Cell(person.name, height=9), _post(context, person), *phones, None, stand_in])
    table = listing(context.words("recall_list.columns"), (28, 26, 38, 30, 32, 78, 35), rows)
    note = prose(context.t("paper.recall_list.note"), style="note")
    page = context.page("recall_list", _updated(context), table, note, landscape=True)
    return context.paper("recall_list", [page], is_table=True)


async def available_staff(context: PrintContext) -> list[Paper]:
    """可調度人力一覽表: each unit's people, under the strength that it last reported."""
    word, db, event_id = context.labels("available_staff"), context.db, context.event_id
    strengths = {each.answers.get("unit"): each for each in await Entry.of(db, CHECK_IN.name, event_id)}
    attendance = await Attendance.of_event(db, event_id) if event_id else []
    on_duty = {each.person_id for each in attendance if not each.signed_out_at}
    teams = ticks(dict.fromkeys(context.words("available_staff.teams"), False))
    rows: list[Line] = []
    for unit, people in _staff_by_unit(context).items():
        reported = strengths[unit].answers.get("people") if unit in strengths else None
        strength = word("reported", count=reported) if reported is not None else ""
        rows.append([label(word("unit", unit=unit, count=len(people)) + strength, 5)])
        for person in people:
            state = word("on_duty") if person.id in on_duty else ""
            rows.append([_post(context, person), person.name, person.phone or "", teams, state])
    table = listing(context.words("available_staff.columns"), (42, 34, 38, 40, 26), rows, blank_rows=20)
    page = context.page("available_staff", _updated(context), table, context.contact())
    return context.paper("available_staff", [page], is_table=True)


def _staff_by_unit(context: PrintContext) -> dict[str, list[Person]]:
    """Those of no unit first, and then the units in the township's order, each by rank."""
    centre = context.t("paper.county_report.centre")
    units: dict[str, list[Person]] = {unit: [] for unit in (centre, *context.township.config.units)}
    for person in sorted(context.people.values(), key=lambda person: ROSTER_ROLES.index(person.role)):
        if not person.removed and person.role != Role.REPORTER:
            units.setdefault(person.unit or centre, []).append(person)
    return {unit: people for unit, people in units.items() if people}


def _post(context: PrintContext, person: Person) -> str:
    return " ".join(dict.fromkeys(filter(None, [context.t(f"role.{person.role}"), person.title])))


def _updated(context: PrintContext) -> Table:
    return prose(
        context.entry_line(context.t("paper.updated"), context.date(context.printed_at)), style="right"
    )
