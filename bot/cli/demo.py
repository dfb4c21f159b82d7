"""`eocbot demo`."""

from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from locales import Language, wording


@cli.command(help=t("cli.demo.help"))
def demo(
    port: Annotated[int | None, typer.Option(min=0, max=65535, help=t("cli.demo.port"))] = None,
    township: Annotated[str, typer.Option(help=t("cli.demo.township"))] = "彰化縣北斗鎮",
    language: Annotated[Language, typer.Option(help=t("cli.demo.language"))] = "zh-TW",
) -> None:
    from bot.demo.hosting import host, open_browser
    from bot.service import run_until_stopped

    def ready(address: str) -> None:
        say(wording(language)("cli.demo.ready"))
        print(address, flush=True)
        open_browser(address)

    run_until_stopped(host(township, language, port, ready))
