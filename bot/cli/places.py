"""`eocbot places import`, `find` and `clear`."""

import asyncio
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from bot import limits
from bot.cli import shell
from bot.cli.shell import print_json, say, t
from bot.eoc.places import Located, importing, locate
from bot.eoc.places.importing import NAMED_PLACES, STREET_LIGHTS, PlaceCounts
from bot.eoc.places.plate_files import Columns, Harvest, PlateReader, find_columns
from bot.eoc.places.territory import Territory
from bot.problem import Problem
from bot.reading.tables.kinds import recognise
from bot.reading.tables.large_tables import Progress, stream_rows
from bot.reading.tables.sheets import read_sheets
from bot.reading.tables.table import Table, find_table
from bot.settings import load_settings
from bot.township.loading import load_township
from storage import plates

commands = shell.group("places")
_MOST_REMARKS = 20


@commands.command("import", help=t("cli.places.import"))
def import_places(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=t("cli.places.files"))],
    dry_run: Annotated[bool, typer.Option("--dry-run", help=t("cli.import.dry_run"))] = False,
) -> None:
    reader = PlateReader(Territory(load_township(load_settings().folder).area))
    layouts, tables = [], []
    for file in files:
        with _progress_bar(file) as progress, closing(stream_rows(file, progress)) as stream:
            rows = enumerate(stream, 1)
            if columns := find_columns(rows):
                reader.read(columns, rows)
                layouts.append(_how_it_was_read(columns))
            else:
                tables.append(_named_places(file))
    if layouts:  # first, since a named place may have only an address
        asyncio.run(_import_plates(reader.harvest, list(dict.fromkeys(layouts)), dry_run))
    for table in tables:
        asyncio.run(_import_named_places(table, dry_run))


@commands.command(help=t("cli.places.find"))
def find(address: Annotated[str, typer.Argument(help=t("cli.places.address"))]) -> None:
    async def located() -> list[Located]:
        async with shell.centre() as centre:
            return await locate(centre, address)

    print_json([asdict(each) for each in asyncio.run(located())])


@commands.command(help=t("cli.places.clear"))
def clear() -> None:
    async def clearing() -> None:
        async with shell.centre(writing=True) as centre:
            await importing.clear(centre)

    asyncio.run(clearing())
    say(t("cli.places.cleared"))


async def _import_plates(harvest: Harvest, layouts: list[str], dry: bool) -> None:
    async with shell.centre() as centre:  # the bot waits only for the writing
        area, stored = centre.township.area, await plates.every(centre.db)
    merged, changes = importing.merge_plates(stored, harvest, area.town)
    if not dry and (changes.added or changes.changed or changes.removed):
        async with shell.centre(writing=True) as centre:
            await plates.replace_all(centre.db, merged)
    covered = {plate.village for plate in merged}
    if bare := [name for name in area.village_names if name not in covered]:
        changes.remarks.append(Problem("places.bare_villages", villages=t.join(bare)))
    _report(layouts, t("cli.places.plates", count=len(harvest.plates), rows=harvest.ours), changes, dry)


async def _import_named_places(table: Table, dry: bool) -> None:
    async with shell.centre() as centre:
        places, changes = await importing.read_named_places(centre, table)
    async with shell.centre(writing=not dry) as centre:
        await importing.save_named_places(centre, places, changes, dry=dry)
    read = [_read_as(header, key) for key, headers in table[0].headers.items() for header in headers]
    ignored = list(dict.fromkeys(header for row in table for header, cell in row.others.items() if cell))
    _report([_columns_line(read, ignored)], t("cli.places.named"), changes, dry)


def _named_places(file: Path) -> Table:
    with file.open("rb") as opened:
        sheets = read_sheets(opened.read(limits.FILE_BYTES + 1))
    if not (layouts := recognise(sheets, [NAMED_PLACES, STREET_LIGHTS]).layouts):
        raise Problem("places.file.unknown" if any(sheet.rows for sheet in sheets) else "table.empty")
    return find_table(sheets, layouts[0])


def _how_it_was_read(columns: Columns) -> str:
    read = [_read_as(columns.headers[at], key) for key, at in columns.places.items()]
    return _columns_line(read, columns.ignored)


def _read_as(header: str, key: str) -> str:
    return t("cli.places.read_as", header=header.strip(), meaning=t(f"places.column.{key}"))


def _columns_line(read: list[str], ignored: list[str]) -> str:
    line = t("cli.places.columns", columns=t.join(read))
    return line + "\n" + t("cli.places.ignored", columns=t.join(ignored)) if ignored else line


def _report(columns: list[str], what: str, changes: PlaceCounts, dry: bool) -> None:
    remarks = [problem.worded(t) for problem in changes.remarks[:_MOST_REMARKS]]
    if more := len(changes.remarks) - len(remarks):
        remarks.append(t("cli.places.more_skipped", count=more))
    if changes.elsewhere:
        remarks.append(t("cli.places.elsewhere", count=changes.elsewhere))
    totals = t("cli.places.totals", what=what, **vars(changes))
    say("\n".join([*columns, *remarks, t("cli.places.would" if dry else "cli.places.done", totals=totals)]))


@contextmanager
def _progress_bar(file: Path) -> Iterator[Progress]:
    """Only on a terminal, and gone once the file is read."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(file.name, total=None)

        def advance(rows: int, share: float | None) -> None:
            words = t("cli.places.reading", file=file.name, rows=rows)
            bar.update(task, description=words, completed=share, total=None if share is None else 1)

        yield advance
