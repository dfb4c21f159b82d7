"""What every `eocbot … import FILE` shares. See `roster_import.py` for its use."""

import asyncio
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from bot import limits
from bot.cli import shell
from bot.cli.shell import say, t
from bot.eoc.imports import Importer, Outcome
from bot.eoc.rehearsed_imports import imported
from bot.problem import Problem
from bot.reading.tables.table import Table, read_table
from bot.settings import load_settings

File = Annotated[Path, typer.Argument(help=t("cli.import.file"))]
DryRun = Annotated[bool, typer.Option("--dry-run", help=t("cli.import.dry_run"))]
_PROBLEMS_IN_A_LINE = 10


def import_file(importer: Importer, file: Path, dry_run: bool) -> None:
    with file.open("rb") as opened:
        content = opened.read(limits.FILE_BYTES + 1)  # one byte more shows that it is too large
    outcome = asyncio.run(_run(importer, read_table(content, importer.layout), dry_run))
    details = outcome.details(t)
    if outcome.problems:
        if dry_run:
            say("\n".join(outcome.how_read(t)))
        if dry_run and len(details) > _PROBLEMS_IN_A_LINE:
            say("\n".join(details))
        raise Problem("cli.import.refused", count=len(details), causes=_in_one_line(details))
    totals = t("import.would" if dry_run else "import.done", totals=outcome.totals(t))
    say("\n".join([*details, totals]))


def _in_one_line(causes: list[str]) -> str:
    shown = causes[:_PROBLEMS_IN_A_LINE]
    if len(causes) > len(shown):
        shown.append(t("cli.import.more"))
    return " ".join(shown)


async def _run(importer: Importer, table: Table, dry: bool) -> Outcome:
    folder, transaction = load_settings().folder, partial(shell.centre, writing=True)
    async with imported(importer, table, folder, transaction, dry=dry) as (_, outcome):
        return outcome
