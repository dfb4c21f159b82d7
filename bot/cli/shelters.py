"""`eocbot shelters import` and `eocbot shelters list`."""

import asyncio
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.importing import DryRun, File, import_file
from bot.cli.shell import print_json, t
from bot.eoc.shelters.list_import import import_shelters
from storage.shelters import Shelter

commands = shell.group("shelters")
_EXPORTED = ("name", "village", "capacity", "latitude", "longitude")


@commands.command("import", help=t("cli.shelters.import"))
def import_list(file: File, dry_run: DryRun = False) -> None:
    import_file(import_shelters, file, dry_run)


@commands.command("list", help=t("cli.shelters.list"))
def list_shelters(as_json: Annotated[bool, typer.Option("--json", help=t("cli.json"))] = False) -> None:
    shelters = [{key: getattr(shelter, key) for key in _EXPORTED} for shelter in asyncio.run(_shelters())]
    if as_json:
        print_json(shelters)
        return
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(*(t(f"cli.shelters.column.{key}") for key in _EXPORTED))
    for shelter in shelters:
        table.add_row(*(Text(str(cell or "")) for cell in shelter.values()))
    Console().print(table)


async def _shelters() -> list[Shelter]:
    async with shell.centre() as centre:
        return await Shelter.in_use(centre.db)
