"""`eocbot line`."""

import asyncio
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.shell import group, say, t
from bot.settings import load_settings

line = group("line")


@line.command(help=t("cli.line.menu_help"))
def menu(
    preview: Annotated[Path | None, typer.Option(help=t("cli.line.preview_help"), dir_okay=False)] = None,
) -> None:
    from bot.channels.line.rich_menu import picture
    from bot.setup import line_account

    if preview:
        preview.write_bytes(picture(line_account.menu(t)))
    else:
        asyncio.run(line_account.install_menu(load_settings(), t))
        say(t("cli.line.installed"))
