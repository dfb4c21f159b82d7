"""`eocbot init`."""

import asyncio
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import cli, say, t
from bot.eoc.people import invites
from bot.problem import Problem
from bot.running.backups import backup_folder_of
from bot.settings import load_settings
from bot.township.loading import load_township, write_settings
from locales import Language


@cli.command(help=t("cli.init.help"))
def init(
    township: Annotated[str, typer.Argument(help=t("cli.init.township"))],
    language: Annotated[Language, typer.Option(help=t("cli.init.language"))] = "zh-TW",
    backup_folder: Annotated[Path | None, typer.Option(help=t("cli.init.backup_folder"))] = None,
) -> None:
    from bot.setup import township_file

    folder = load_settings().folder
    if folder.settings.exists():
        raise Problem("cli.init.exists", path=folder.settings)
    chosen = township_file.writable(backup_folder) if backup_folder else None
    write_settings(folder, township, language)
    if chosen:
        township_file.set_backup_folder(folder, chosen)
    made = load_township(folder)
    say(made.t("cli.init.done", township=made.name, villages=len(made.area.villages), path=folder.settings))
    if backup_folder_of(folder, made).is_on_the_disk_of(folder.root):
        say(made.t("cli.init.same_disk", path=folder.settings))
    if code := asyncio.run(_founding_code()):
        say(made.t("cli.init.founding_code"))
        print(code)


async def _founding_code() -> str | None:
    async with shell.centre(writing=True) as centre:
        return await invites.founding_code(centre)
