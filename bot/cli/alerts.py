"""`eocbot alerts`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import print_json, t
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import load_or_last_good

commands = shell.group("alerts")


@commands.command(help=t("cli.alerts.read"))
def read(file: Annotated[Path, typer.Argument(help=t("cli.alerts.file"))]) -> None:
    from bot.eoc.alerts import relevance
    from bot.reading.feeds.cap import LARGEST_MB, read_cap

    township = load_or_last_good(load_settings().folder)[0]
    try:
        with file.open("rb") as opened:
            cap = read_cap(opened.read(LARGEST_MB * 2**20 + 1))
    except Problem as problem:
        raise Problem("cli.alerts.not_cap", path=file, cause=problem) from problem
    parts = relevance.parts_for(cap, township)
    applies = relevance.applies(cap, parts)
    info = parts[0].info if parts else next(iter(cap.infos), None)
    activation = parts[0].activation if applies else None
    words = ("event", "headline", "severity", "description", "instruction", "issuer")
    print_json(
        {
            "identifier": cap.identifier,
            "status": cap.status,
            "msg_type": cap.message_type,
            "references": cap.references,
            "sent": cap.sent.isoformat(),
            "expires": info.expires.isoformat() if info and info.expires else None,
            **{name: getattr(info, name, None) for name in words},
            "applies": applies,
            "areas": list(dict.fromkeys(name for part in parts for name in part.areas)),
            "parts": [
                {"headline": p.info.headline, "grade": p.info.grade, "areas": p.areas, "red": p.is_red}
                for p in relevance.distinct(parts)
            ],
            "activation": activation and {"hazard": activation[0], "level": activation[1]},
        }
    )
