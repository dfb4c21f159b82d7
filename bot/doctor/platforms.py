"""Asks each configured platform, side by side, and waits only briefly for one that is down."""

import asyncio
from collections.abc import AsyncIterator

from bot.channels import base
from bot.chat import channel_of
from bot.clock import Clock
from bot.doctor.finding import Finding, fault, warning
from bot.problem import Problem
from bot.service import line_credentials
from bot.settings import Settings

PATIENCE_SECONDS = 8  # for all that is asked of one platform
_APPS = {"telegram": "Telegram", "line": "LINE"}


async def check(
    settings: Settings, eoc_chats: list[str], reserve_percent: int, clock: Clock
) -> list[Finding]:
    chats = {channel_of(chat): chat for chat in eoc_chats}
    checks, findings = {}, []
    if token := settings.telegram_token:
        from bot.doctor import telegram

        secret = token.get_secret_value().strip()
        asking = telegram.check(secret, settings.telegram_api_url, chats.get("telegram"), clock)
        checks["telegram"] = _collect("telegram", asking, secret)
    try:
        if credentials := line_credentials(settings):
            from bot.doctor import line

            asking = line.check(credentials.token, settings, chats.get("line"), reserve_percent, clock)
            checks["line"] = _collect("line", asking, credentials.token)
    except Problem as problem:
        findings.append(fault("platform.misconfigured", cause=problem))
    if not (checks or findings):
        return [fault("platform.none")]
    findings += [
        warning("platform.dropped", app=_APPS.get(name, name)) for name in chats.keys() - checks.keys()
    ]
    return findings + [finding for found in await asyncio.gather(*checks.values()) for finding in found]


async def _collect(name: str, asking: AsyncIterator[Finding], token: str) -> list[Finding]:
    findings = []
    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            async for finding in asking:
                findings.append(finding)
    except base.BadCredentials:
        findings.append(fault(f"{name}.bad_token"))
    except base.Busy:
        findings.append(warning("platform.busy", app=_APPS[name]))
    except (base.SendError, TimeoutError) as trouble:
        cause = str(trouble).replace(token, "<token>") or type(trouble).__name__
        findings.append(fault("platform.down", app=_APPS[name], cause=cause))
    return findings
