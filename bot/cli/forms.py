"""`eocbot forms`."""

import asyncio
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.paperwork import writers
from bot.paperwork.page import Paper
from bot.paperwork.writers import FORMATS, Format
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import load_township
from locales import wording
from storage.events import Event


@cli.command(help=t("cli.forms.help"))
def forms(
    out: Annotated[Path, typer.Option(help=t("cli.forms.out"))],
    kinds: Annotated[str, typer.Option("--format", help=t("cli.forms.format"))] = ",".join(FORMATS),
    blank: Annotated[bool, typer.Option("--blank", help=t("cli.forms.blank"))] = False,
) -> None:
    from rich.console import Console
    from rich.progress import Progress

    formats = _formats(kinds)
    out.mkdir(parents=True, exist_ok=True)
    console = Console(stderr=True)
    with Progress(
        console=console, redirect_stdout=False, transient=True, disable=not console.is_terminal
    ) as progress:
        bar = progress.add_task(t("cli.forms.making"), total=None)
        papers = asyncio.run(_blank_papers() if blank else _papers())
        progress.update(
            bar, total=sum(len(writers.pages_for(each, kind)) for each in papers for kind in formats)
        )
        files = []
        for path, pages in writers.write(papers, formats, out, t):
            files.append(path)
            progress.advance(bar, pages)
    for path in files:
        print(path)
    say(t("cli.forms.done", count=len(files), path=out) if files else t("forms.nothing_yet"))


def _formats(written: str) -> list[Format]:
    asked = written.lower().replace("，", ",").replace(",", " ").split()
    if not asked or set(asked).difference(FORMATS):
        raise Problem("cli.forms.bad_format", given=written, known=", ".join(FORMATS))
    return [kind for kind in FORMATS if kind in asked]


async def _blank_papers() -> list[Paper]:
    from bot.handlers.paperwork.printing import BLANK_SET, Order, papers_for

    folder = load_settings().folder
    return await papers_for(Order(folder.root, load_township(folder), Clock().now(), None, None, BLANK_SET))


async def _papers() -> list[Paper]:
    """What belongs to no event goes in a folder of its own, if there is an event to tell it from."""
    from bot.handlers.paperwork.printing import Order, papers_for

    async with shell.centre() as centre:
        event = await Event.current(centre.db) or await Event.latest(centre.db)
    order = Order(load_settings().folder.root, centre.township, centre.now, None, None)
    outside = await papers_for(order)
    if not event:
        return outside
    folder = wording("zh-TW")("paper.file.no_event")
    return await papers_for(replace(order, event_id=event.id)) + [
        replace(each, folder=folder) for each in outside
    ]
