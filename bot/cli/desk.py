"""`eocbot desk link`."""

import asyncio
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import say, t
from bot.eoc.people import desk_passes
from bot.eoc.people.sign_in_codes import CODE_LIFE
from bot.problem import Problem
from bot.settings import load_settings
from storage.people import Person

commands = shell.group("desk")


@commands.command(help=t("cli.desk.link"))
def link(name: Annotated[str, typer.Argument(help=t("cli.desk.name"))]) -> None:
    code = asyncio.run(_code(name))
    print(f"{load_settings().local_url}/desk/#{code}")
    say(t("cli.desk.once", minutes=CODE_LIFE.seconds // 60))


async def _code(name: str) -> str:
    async with shell.centre(writing=True) as centre:
        found = [person for person in await Person.roster(centre.db) if name in (person.name, person.phone)]
        if len(found) != 1:
            raise Problem("cli.roster.namesakes" if found else "cli.roster.nobody", name=name)
        return await desk_passes.new_code(centre, found[0])
