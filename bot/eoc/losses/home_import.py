"""A village's list of flooded homes. It only adds: a row that is already there is left alone."""

from typing import Any

from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.eoc.losses import homes
from bot.eoc.registers.names import spelling
from bot.problem import Problem
from bot.reading.id_numbers import read_id_number
from bot.reading.numbers import read_number
from bot.reading.phones import read_phone
from bot.reading.places.villages import match_village
from bot.reading.tables.table import Layout, Row, Table
from storage.entries import Entry
from storage.people import Person

_LONGEST, _DEEPEST = 100, 2000
_LAYOUT = Layout("homes", ("address", "depth"), ("village", "name", "phone", "id_number"), telling=("depth",))


@importer(_LAYOUT)
async def import_homes(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    if not actor:
        raise Problem("rights.not_yours")
    t, event, new = centre.township.t, await homes.event_in_hand(centre), []
    event_id = event.id if event else None
    known = {
        _identity(centre, each.answers): each.answers
        for each in await Entry.ever_made(centre.db, homes.HOME, event_id)
    }
    for row in table:
        with outcome.reading(row):
            answers = _answers(centre, row, outcome)
            if (same := known.setdefault(_identity(centre, answers), answers)) is not answers:
                outcome.unchanged += 1
                if same["depth_cm"] != answers["depth_cm"]:
                    outcome.warn(row, Problem("homes.import.other_depth", depth=same["depth_cm"]))
                continue
            new.append(
                Entry(
                    form=homes.HOME,
                    event_id=event_id,
                    answers=answers,
                    author_id=actor.id,
                    made_at=centre.now,
                )
            )
            outcome.added.append(
                t("homes.import.line", address=answers["address"], depth=answers["depth_cm"])
            )
    outcome.notes.append(Problem("homes.import.event", event=event.name if event else t("relief.no_event")))
    if outcome.changes_anything:
        await Entry.add_series(centre.db, new)
        await centre.log(
            "register.imported", actor, new[0], title=t("import.kind.homes"), totals=outcome.totals(t)
        )


def _identity(centre: Centre, answers: dict[str, Any]) -> tuple[str, str]:
    return homes.door(centre, answers), spelling(answers.get("name", ""))


def _answers(centre: Centre, row: Row, outcome: Outcome) -> dict[str, Any]:
    if not row["address"]:
        raise Problem("homes.import.no_address")
    if max(len(row["address"]), len(row["name"])) > _LONGEST:
        raise Problem("flow.too_long", most=_LONGEST)
    villages = centre.township.area.village_names
    in_address = next((name for name in villages if name in row["address"]), None)
    read = {
        "village": match_village(row["village"], villages) if row["village"] else in_address,
        "phone": read_phone(row["phone"]) if row["phone"] else None,
        "id_number": read_id_number(row["id_number"]) if row["id_number"] else None,
    }
    if row["village"] and not read["village"]:
        raise Problem("vulnerable.import.no_village", written=row["village"][:30])
    for key in ("phone", "id_number"):
        if row[key] and not read[key]:
            outcome.warn(row, Problem("homes.import.unread", column=row.headers[key][0]))
    texts = {"address": row["address"], "name": row["name"]}
    return {key: each for key, each in (texts | read).items() if each} | {"depth_cm": _depth(centre, row)}


def _depth(centre: Centre, row: Row) -> int:
    """Money depends on it, so 1.2 is not guessed to be metres, nor 到膝蓋 to be any figure."""
    written = row["depth"][:30]
    in_metres = any(word in row.headers["depth"][0].lower() for word in ("公尺", "米", "(m)", "（m）"))
    if written.replace(".", "", 1).isdecimal() and (number := read_number(written)) is not None:
        depth = round(number * 100) if in_metres else None if number % 1 and number < 10 else round(number)
    else:
        has_figure = any(each.isnumeric() for each in written)
        depth = centre.township.read(f"水深{written}", centre.now).depth_cm if has_figure else None
    if depth is None or depth > _DEEPEST:
        raise Problem("homes.import.no_depth", written=written)
    return depth
