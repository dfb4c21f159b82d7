"""`eocbot run`."""

from bot.cli.shell import cli, t


@cli.command(help=t("cli.run.help"))
def run() -> None:
    from bot.service import run_until_stopped, serve_until_stopped

    run_until_stopped(serve_until_stopped())
