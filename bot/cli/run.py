"""`eocbot run`."""

from bot.cli.shell import cli, t


@cli.command(help=t("cli.run.help"))
def run() -> None:
    from bot.service import run_until_stopped, serve
    from bot.settings import load_settings

    run_until_stopped(serve(load_settings(to_run=True)))
