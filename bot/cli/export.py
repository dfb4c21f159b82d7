"""`eocbot export cases` and `eocbot export sought`."""

import asyncio
import csv
import io
import sys
from collections import defaultdict
from enum import StrEnum
from typing import Annotated, Any

import typer

from bot.cli import shell
from bot.cli.shell import print_json, t
from bot.eoc.sought import seeking
from bot.settings import load_settings
from storage.attachments import Attachment
from storage.cases import Case
from storage.entries import Entry
from storage.people import Person

commands = shell.group("export")
COLUMNS = (
    *("number", "category", "emic_type", "status", "life_at_risk", "description", "latitude", "longitude"),
    *("village", "depth_cm", "people", "reporter", "unit", "reported_at", "photos"),
    *("address", "outside", "incomplete", "drill", "merged_into"),
    *("hold", "hold_until", "passed_to", "arrived_at", "position_source", "near_address"),
    *("urgency", "team", "outcome", "rescued"),
)


class Format(StrEnum):
    JSON = "json"
    CSV = "csv"
    GEOJSON = "geojson"


@commands.command(help=t("cli.export.cases"))
def cases(
    kind: Annotated[Format, typer.Option("--format", help=t("cli.export.format"))] = Format.JSON,
) -> None:
    rows = asyncio.run(_rows())
    if kind == Format.CSV:
        sys.stdout.buffer.write(as_csv(rows, COLUMNS))
    elif kind == Format.GEOJSON:
        print_json({"type": "FeatureCollection", "features": [_feature(row) for row in rows]})
    else:
        print_json(rows)


class TableFormat(StrEnum):
    JSON = "json"
    CSV = "csv"


@commands.command(help=t("cli.export.sought"))
def sought(
    kind: Annotated[TableFormat, typer.Option("--format", help=t("cli.export.format"))] = TableFormat.JSON,
) -> None:
    rows = asyncio.run(_sought())
    if kind == TableFormat.JSON:
        print_json(rows)
        return
    for row in rows:
        row["enquirers"] = [" ".join(filter(None, each.values())) for each in row["enquirers"]]
    sys.stdout.buffer.write(as_csv(rows, ("name", "status", "enquirers", "age", "address", "drill")))


async def _sought() -> list[dict[str, Any]]:
    async with shell.centre() as centre:
        listed, drills = await Entry.about(centre.db, seeking.SOUGHT, [""]), await seeking.drill_ids(centre)
        return [
            {
                "name": person.name,
                "status": person.status,
                "enquirers": [each._asdict() for each in await seeking.enquirers(centre, person.entry)],
                "age": person.entry.answers.get("age"),
                "address": person.entry.answers.get("address", ""),
                "drill": person.entry.event_id in drills,
            }
            for person in await seeking.with_leads(centre, listed)
        ]


async def _rows() -> list[dict[str, Any]]:
    async with shell.centre() as centre:
        found = {case.id: case for case in await Case.every(centre.db)}
        names = {person.id: person.name for person in await Person.every(centre.db)}
        attached = await Attachment.of_cases(centre.db, found)
    folder, photos = load_settings().folder.photos, defaultdict(list)
    for item in attached:
        if item.kind == "photo" and item.file and item.case_id:
            for case_id in (item.case_id, found[item.case_id].merged_into):
                photos[case_id].append(str(folder / item.file))
    rows = []
    for case in found.values():
        row = case.model_dump(mode="json") | {
            "number": case.number,
            "reporter": case.caller or names[case.reporter_id],
            "reported_at": centre.township.local(case.reported_at).isoformat(timespec="seconds"),
            **{
                name: centre.township.local(at).isoformat(timespec="seconds")
                for name in ("hold_until", "arrived_at")
                if (at := getattr(case, name))
            },
            "urgency": int(case.urgency) if case.life_at_risk else None,
            "outcome": case.ending,
            "rescued": case.rescued if case.life_at_risk and (case.is_open or case.ending) else None,
            "photos": photos[case.id],
            "merged_into": found[case.merged_into].number if case.merged_into else None,
        }
        rows.append({column: row[column] for column in COLUMNS})
    return rows


def as_csv(rows: list[dict[str, Any]], columns: tuple[str, ...]) -> bytes:
    """With a byte-order mark, without which Excel reads Chinese as Big5."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows([columns, *([_cell(value) for value in row.values()] for row in rows)])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, list):
        return "\n".join(value)
    if isinstance(value, bool):
        return str(value).lower()
    looks_like_formula = isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@＝＋－＠")
    return f"'{value}" if looks_like_formula else value


def _feature(row: dict[str, Any]) -> dict[str, Any]:
    point = {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]}
    return {"type": "Feature", "geometry": None if row["latitude"] is None else point, "properties": row}
