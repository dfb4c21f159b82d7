"""`eocbot init`."""

import asyncio
import json
import re
from pathlib import Path
from tempfile import TemporaryFile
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
from storage import backup_disk
from storage.folder import DataFolder, write_private


@cli.command(help=t("cli.init.help"))
def init(
    township: Annotated[str, typer.Argument(help=t("cli.init.township"))],
    language: Annotated[Language, typer.Option(help=t("cli.init.language"))] = "zh-TW",
    backup_folder: Annotated[Path | None, typer.Option(help=t("cli.init.backup_folder"))] = None,
) -> None:
    folder = load_settings().folder
    if folder.settings.exists():
        raise Problem("cli.init.exists", path=folder.settings)
    chosen = _writable(backup_folder) if backup_folder else None
    write_settings(folder, township, language)
    if chosen:
        _set_backup_folder(folder, chosen)
    made = load_township(folder)
    say(made.t("cli.init.done", township=made.name, villages=len(made.area.villages), path=folder.settings))
    if chosen:
        backup_disk.remember(backup_folder_of(folder, made).folder, folder)
    if backup_folder_of(folder, made).is_on_the_disk_of(folder.root):
        say(made.t("cli.init.same_disk", path=folder.settings))
    if code := asyncio.run(_founding_code()):
        say(made.t("cli.init.founding_code"))
        print(code)


def _writable(named: Path) -> Path:
    path = named.expanduser().absolute()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        TemporaryFile(dir=path).close()
    except OSError as error:
        raise Problem("backup.unwritable", path=path, cause=error.strerror) from error
    return path


def _set_backup_folder(folder: DataFolder, path: Path) -> None:
    """In place of the template's example."""
    setting = f"folder = {json.dumps(path.as_posix(), ensure_ascii=False)}"  # which TOML reads alike
    written = re.sub(r'(?m)^# folder = "[^"]*"', lambda _: setting, folder.settings.read_text("utf-8"))
    write_private(folder.settings, written.encode())


async def _founding_code() -> str | None:
    async with shell.centre(writing=True) as centre:
        return await invites.founding_code(centre)
