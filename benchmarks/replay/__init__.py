"""Plays a whole storm through the bot, and counts what rang and what LINE charged.

    python -m benchmarks replay [STORM.csv] [--json] [--only telegram|line] [--first N] [--details]

The real app runs on a still clock against the tests' loopback platforms. docs/attention.md describes
the file, the people and the figures. Without a file, a one-day flood is made up.
"""

import argparse
import asyncio
import json
import logging
import os
import sys
from pathlib import Path

from benchmarks.replay import figures, storms
from benchmarks.replay.people import People
from benchmarks.replay.stage import PLATFORMS, staged
from bot.problem import Problem
from locales import wording


async def play(storm, platform, group_size=30):
    async with staged(storm, platform, group_size) as stage:
        people = People(stage, storm)
        await people.play()
        return await figures.of(stage, people)


def main(arguments=()):
    asked = _parser().parse_args(arguments)
    for name in [name for name in os.environ if name.startswith("EOCBOT_")]:
        del os.environ[name]  # a real token or feed must play no part
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1"
    logging.basicConfig(level=logging.ERROR)  # a refusal by the platform is part of the play
    try:
        storm = storms.read(asked.storm) if asked.storm else storms.made_up()
        storm.rows = storm.rows[: asked.first]
        platforms = [asked.only] if asked.only else PLATFORMS
        runs = {name: asyncio.run(play(storm, name, asked.group)) for name in platforms}
    except (storms.Unreadable, OSError) as error:
        return f"Cannot replay the storm: {error}"
    except Problem as problem:
        return f"Cannot replay the storm: {problem.worded(wording('en'))}"
    if asked.details:
        for name, run in runs.items():
            print(f"\n{name}", *run.details, sep="\n", file=sys.stderr)
    totals = figures.combined(runs)
    print(json.dumps(totals) if asked.json else "\n".join(f"{name}: {n}" for name, n in totals.items()))
    return None


def _parser():
    def count(text):
        if int(text) < 1:
            raise argparse.ArgumentTypeError("must be 1 or more")
        return int(text)

    parser = argparse.ArgumentParser("python -m benchmarks replay", description=__doc__.splitlines()[0])
    parser.add_argument("storm", nargs="?", type=Path, help="a CSV file of reports")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("--only", choices=PLATFORMS, help="play one platform; the other's figures are null")
    parser.add_argument("--first", type=count, metavar="N", help="play only the first N reports")
    parser.add_argument("--group", type=count, default=30, metavar="N", help="members of the LINE group")
    parser.add_argument("--details", action="store_true", help="say what rang and what was paid for")
    return parser
