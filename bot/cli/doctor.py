"""`eocbot doctor`."""

import asyncio
from collections.abc import AsyncIterator
from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.doctor.finding import Finding, fault
from bot.problem import Problem
from bot.settings import load_settings


@cli.command(help=t("cli.doctor.help"))
def doctor(
    send: Annotated[bool, typer.Option("--send", help=t("cli.doctor.send"))] = False,
    wait: Annotated[int, typer.Option(help=t("cli.doctor.wait"), min=1)] = 180,
) -> None:
    asyncio.run(_examine(wait if send else None))


async def _shown(findings: AsyncIterator[Finding]) -> list[Finding]:
    shown = []
    async for finding in findings:
        print(finding.worded(t), flush=True)
        shown.append(finding)
    return shown


async def _examine(seconds_for_a_press: int | None) -> None:
    from bot.doctor.examination import examine
    from bot.doctor.trial import send_and_wait

    settings, clock = load_settings(), Clock()
    findings = await _shown(examine(settings, clock))
    if seconds_for_a_press and any(finding.key == "database.sound" for finding in findings):
        findings += await _shown(send_and_wait(settings, clock, seconds_for_a_press))
    elif seconds_for_a_press:
        findings += [not_sent := fault("trial.not_running")]
        print(not_sent.worded(t))
    if faults := [finding for finding in findings if finding.level == "fault"]:
        raise Problem("cli.doctor.faults", count=len(faults), first=faults[0].text(t))
    warnings = sum(finding.level == "warning" for finding in findings)
    say(t("cli.doctor.warnings", count=warnings) if warnings else t("cli.doctor.well"))
