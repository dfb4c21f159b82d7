"""`eocbot rota import`."""

from bot.cli import shell
from bot.cli.importing import DryRun, File, import_file
from bot.cli.shell import t
from bot.eoc.duty.rota_import import import_rota

commands = shell.group("rota")


@commands.command("import", help=t("cli.rota.import"))
def import_shifts(file: File, dry_run: DryRun = False) -> None:
    import_file(import_rota, file, dry_run)
