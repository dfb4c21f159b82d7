"""`eocbot doctor`."""

import asyncio

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.problem import Problem
from bot.settings import load_settings


@cli.command(help=t("cli.doctor.help"))
def doctor() -> None:
    asyncio.run(_examine())


async def _examine() -> None:
    from bot.doctor.examination import examine

    findings = []
    async for finding in examine(load_settings(), Clock()):
        print(finding.worded(t), flush=True)
        findings.append(finding)
    if faults := [finding for finding in findings if finding.level == "fault"]:
        raise Problem("cli.doctor.faults", count=len(faults), first=faults[0].text(t))
    warnings = sum(finding.level == "warning" for finding in findings)
    say(t("cli.doctor.warnings", count=warnings) if warnings else t("cli.doctor.well"))
