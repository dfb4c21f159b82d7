"""`eocbot run` and `eocbot stop`."""

import asyncio

from bot.cli.shell import cli, t
from bot.settings import load_settings


@cli.command(help=t("cli.run.help"))
def run() -> None:
    from bot.service import run_until_stopped, serve_until_stopped

    run_until_stopped(serve_until_stopped())


@cli.command(help=t("cli.run.stop_help"))
def stop() -> None:
    from bot.running import control

    asyncio.run(control.stop(load_settings().folder))
