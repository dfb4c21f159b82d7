"""`eocbot line`."""

import asyncio
from contextlib import aclosing
from pathlib import Path
from typing import Annotated

import typer

from bot.chat import Button
from bot.cli.shell import group, say, t
from bot.problem import Problem
from bot.settings import load_settings

line = group("line")


@line.command(help=t("cli.line.menu_help"))
def menu(
    preview: Annotated[Path | None, typer.Option(help=t("cli.line.preview_help"), dir_okay=False)] = None,
) -> None:
    from bot.channels.line.rich_menu import picture

    buttons = [
        Button(label=t("command.report.label")),
        Button(label=t("flow.send_location"), asks="location"),
        Button(label=t("command.cases.label")),
        Button(label=t("command.menu.label")),
    ]
    if preview:
        preview.write_bytes(picture(buttons))
    else:
        asyncio.run(_install(buttons))
        say(t("cli.line.installed"))


async def _install(buttons: list[Button]) -> None:
    from bot.channels.base import BadCredentials, SendError
    from bot.channels.line.api import Api
    from bot.channels.line.rich_menu import install
    from bot.service import line_credentials

    settings = load_settings()
    if not (credentials := line_credentials(settings)):
        raise Problem("cli.line.not_set")
    try:
        async with aclosing(Api(credentials.token, settings.line_api_url)) as api:
            await install(api, buttons, t("cli.line.bar"))
    except BadCredentials:
        raise Problem("cli.run.bad_token", app=t("channel.line")) from None
    except SendError as trouble:
        raise Problem("cli.line.failed", cause=trouble) from None
