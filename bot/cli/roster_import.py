"""`eocbot roster import`."""

from bot.cli.importing import DryRun, File, import_file
from bot.cli.roster import commands
from bot.cli.shell import t
from bot.eoc.people.roster_import import import_roster


@commands.command("import", help=t("cli.import.roster"))
def import_people(file: File, dry_run: DryRun = False) -> None:
    import_file(import_roster, file, dry_run)
