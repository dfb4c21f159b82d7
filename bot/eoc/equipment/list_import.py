"""救災車輛、機具及開口契約廠商清冊, from the office's spreadsheet."""

from bot.eoc.centre import Centre
from bot.eoc.equipment import deployments
from bot.eoc.imports import Outcome, importer
from bot.eoc.registers.standing_lists import ImportedLine, replace_with, texts_in
from bot.problem import Problem
from bot.reading.numbers import read_number
from bot.reading.tables.table import Layout, Table
from storage.people import Person

_TEXTS = ("name", "owner", "contact", "phone", "note")
_LONGEST, _MOST = 200, 9999


@importer(Layout(deployments.EQUIPMENT, ("name", "quantity"), _TEXTS[1:], telling=("quantity",)))
async def import_equipment(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    listed = []
    for row in table:
        with outcome.reading(row):
            listed.append(
                ImportedLine("", texts_in(row, _TEXTS, _LONGEST) | {"quantity": _quantity(row["quantity"])})
            )
    out = {deployments.item_of(each) for each in await deployments.out_now(centre)}
    await replace_with(
        centre,
        actor,
        deployments.EQUIPMENT,
        listed,
        outcome,
        told_apart_by="owner",
        in_use=lambda item: item.id in out,
    )


def _quantity(written: str) -> int:
    """An empty cell is one."""
    number = read_number(written) if written else 1
    if number is None or number % 1 or not 0 <= number <= _MOST:
        raise Problem("equipment.not_a_quantity", written=written)
    return int(number)
