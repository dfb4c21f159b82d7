"""`eocbot purge`."""

import asyncio
from dataclasses import asdict
from datetime import timedelta
from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.eoc.centre import Centre
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import load_township
from storage.database import Database
from storage.database_file import rewrite
from storage.purge import Age, unended_cases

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
        say(t("cli.purge.copies"))


async def _purge(days: int, dry_run: bool) -> None:
    from bot.purge import Purge

    folder, now = load_settings().folder, Clock().now()
    township, age = load_township(folder), Age(now - timedelta(days=days), now)
    async with Database.open(folder) as database:
        tally = asdict(await Purge(database, folder, age, dry_run=dry_run).run())
        async with database.transaction() as db:
            unended = await unended_cases(db, age)
            if any(tally.values()) and not dry_run:
                await Centre(db, now, township).log("data.purged", None, days=days, cases=tally["cases"])
    before = f"{township.local(age.cutoff):%Y-%m-%d %H:%M}"
    print(t("cli.purge.would" if dry_run else "cli.purge.did", before=before))
    print(t("cli.purge.tally", **tally))
    if unended:
        say(t("cli.purge.unended", cases=unended))
