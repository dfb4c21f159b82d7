"""`eocbot init`."""

import asyncio
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import cli, say, t
from bot.eoc.people import invites
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import load_township, write_settings
from locales import Language


@cli.command(help=t("cli.init.help"))
def init(
    township: Annotated[str, typer.Argument(help=t("cli.init.township"))],
    language: Annotated[Language, typer.Option(help=t("cli.init.language"))] = "zh-TW",
) -> None:
    folder = load_settings().folder
    if folder.settings.exists():
        raise Problem("cli.init.exists", path=folder.settings)
    write_settings(folder, township, language)
    made = load_township(folder)
    say(made.t("cli.init.done", township=made.name, villages=len(made.area.villages), path=folder.settings))
    if code := asyncio.run(_founding_code()):
        say(made.t("cli.init.founding_code"))
        print(code)


async def _founding_code() -> str | None:
    async with shell.centre(writing=True) as centre:
        return await invites.founding_code(centre)
