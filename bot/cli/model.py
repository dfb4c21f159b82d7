"""`eocbot model fetch`."""

import asyncio
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import say, t
from bot.reading.model.files import FILES, HUB
from bot.settings import load_settings

commands = shell.group("model")


@commands.command(help=t("cli.model.fetch"))
def fetch(
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FOLDER", help=t("cli.model.source"))
    ] = None,
) -> None:
    from rich import progress
    from rich.console import Console

    from bot.running import model_fetching

    settings, console = load_settings(), Console(stderr=True)
    settings.folder.create()
    columns = (progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn())
    with progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        advance = partial(bar.advance, bar.add_task("", total=sum(file.size for file in FILES)))
        is_new = asyncio.run(
            model_fetching.fetch(settings.folder.model, source or settings.hub_url or HUB, advance)
        )
    say(t("cli.model.fetched" if is_new else "cli.model.already", folder=settings.folder.model))
