"""`eocbot setup`."""

from typing import Annotated

import typer

from bot.cli.shell import cli, say, t


@cli.command(help=t("cli.setup.help"))
def setup(
    port: Annotated[int, typer.Option(min=0, max=65535, help=t("cli.setup.port"))] = 0,
    supervised: Annotated[bool, typer.Option("--supervised", help=t("cli.setup.supervised"))] = False,
) -> None:
    from bot.demo.hosting import open_browser
    from bot.service import run_until_stopped
    from bot.setup.server import host

    def ready(address: str) -> None:
        say(t("cli.setup.ready"))
        print(address, flush=True)
        open_browser(address)

    run_until_stopped(host(port, ready, supervised=supervised))
