"""`eocbot purge`."""

import asyncio
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.problem import Problem
from bot.running.backups import Backups, backup_folder_of, live_copy_name
from bot.settings import load_settings
from bot.township.loading import load_or_last_good
from storage.backup_disk import is_away
from storage.database import Database
from storage.database_file import rewrite
from storage.purge import Age, last_purged_at, unended_cases

_A_CENTURY = 36_500


@cli.command(help=t("cli.purge.help"))
def purge(
    days: Annotated[
        int, typer.Option("--older-than", min=0, max=_A_CENTURY, metavar="DAYS", help=t("cli.purge.days"))
    ],
    dry_run: Annotated[bool, typer.Option("--dry-run", help=t("cli.purge.dry_run"))] = False,
) -> None:
    asyncio.run(_purge(days, dry_run))
    if not dry_run:
        if not rewrite(load_settings().folder.database):
            raise Problem("cli.purge.busy")
        asyncio.run(_replace_backups())
        say(t("cli.purge.copies"))


async def _replace_backups() -> None:
    """Purging inside them would not do: a case that has since ended is still open in an old backup."""
    folder = load_settings().folder
    backups = Backups(folder, load_or_last_good(folder)[0], Clock().now())
    async with Database.open(folder) as database:
        async with database.snapshot() as db:
            purged_at = await last_purged_at(db)
        async with database.transaction() as db:
            live_name = await live_copy_name(db)
    if backups.township.config.backup.folder and (
        not backups.place.folder.is_dir() or is_away(backups.place.folder, folder)
    ):
        say(t("cli.purge.folder_away", path=backups.place.folder))
    stored = backups.place.newest_first()
    if purged_at and any(each.made_at <= purged_at for each in stored):
        # A zip file is dated to the second, and this one must count as later than the purge.
        replace(backups, now=max(backups.now, purged_at + timedelta(seconds=1))).replace_all(live_name)
        say(t("cli.purge.replaced", path=backups.place.folder, count=len(stored)))


async def _purge(days: int, dry_run: bool) -> None:
    from bot.running.purge import Purge

    folder, now = load_settings().folder, Clock().now()
    township, age = load_or_last_good(folder)[0], Age(now - timedelta(days=days), now)
    async with Database.open(folder) as database:
        tally = asdict(await Purge(database, folder, age, dry_run=dry_run).run())
        async with outside_the_bot(database, now, township) as centre:
            unended = await unended_cases(centre.db, age)
            if any(tally.values()) and not dry_run:
                await centre.log("data.purged", None, days=days, cases=tally["cases"])
    before = f"{township.local(age.cutoff):%Y-%m-%d %H:%M}"
    print(t("cli.purge.would" if dry_run else "cli.purge.did", before=before))
    print(t("cli.purge.tally", **tally))
    if dry_run and any(tally.values()) and (stored := backup_folder_of(folder, township).newest_first()):
        say(t("cli.purge.would_replace", path=stored[0].path.parent, count=len(stored)))
    if unended:
        say(t("cli.purge.unended", cases=unended))
