"""`eocbot export emic`."""

import asyncio
import sys
from typing import Annotated, Literal

import typer

from bot.cli import export, shell
from bot.cli.shell import print_json, t
from bot.eoc.emic import entering
from storage.cases import Case


@export.commands.command(help=t("cli.export.emic"))
def emic(
    kind: Annotated[Literal["csv", "json"], typer.Option("--format", help=t("cli.export.format"))] = "csv",
) -> None:
    rows = asyncio.run(_rows())
    if kind == "json":
        print_json(rows)
    else:
        sys.stdout.buffer.write(export.as_csv(rows, entering.COLUMNS))


async def _rows() -> list[dict[str, str | int]]:
    async with shell.centre() as centre:
        cases = [await Case.get(centre.db, each) for each in await entering.not_entered(centre)]
        return [await entering.in_emic_terms(centre, case) for case in cases]
