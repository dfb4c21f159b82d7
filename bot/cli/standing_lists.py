"""`eocbot vulnerable import` and `eocbot equipment import`."""

from bot.cli import shell
from bot.cli.importing import DryRun, File, import_file
from bot.cli.shell import t
from bot.eoc.equipment.list_import import import_equipment
from bot.eoc.evacuation.vulnerable_import import import_vulnerable


@shell.group("vulnerable").command("import", help=t("cli.vulnerable.import"))
def import_residents(file: File, dry_run: DryRun = False) -> None:
    import_file(import_vulnerable, file, dry_run)


@shell.group("equipment").command("import", help=t("cli.equipment.import"))
def import_stock(file: File, dry_run: DryRun = False) -> None:
    import_file(import_equipment, file, dry_run)
