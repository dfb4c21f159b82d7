"""Asks each configured platform, side by side, and waits only briefly for one that is down."""

import asyncio
from collections.abc import AsyncIterator

from bot.channels import base
from bot.chat import channel_of
from bot.clock import Clock
from bot.doctor.finding import Finding, fault, warning
from bot.doctor.known import Survey
from bot.problem import Problem
from bot.service import line_credentials
from bot.settings import Settings

PATIENCE_SECONDS = 8  # for all that is asked of one platform
_APPS = {"telegram": "Telegram", "line": "LINE"}
_SIGNS = {"certificate": "platform.untrusted", "not from": "platform.filtered"}  # in a failure's cause


async def check(settings: Settings, known: Survey, clock: Clock) -> list[Finding]:
    checks, findings = {}, []
    if token := settings.telegram_token:
        from bot.doctor import telegram

        secret = token.get_secret_value().strip()
        groups = [group for group in known.other_groups if channel_of(group) == "telegram"]
        asking = telegram.check(secret, settings.telegram_api_url, known.eoc_chat("telegram"), groups, clock)
        checks["telegram"] = _collect("telegram", asking, secret)
    try:
        if credentials := line_credentials(settings):
            from bot.doctor import line

            asking = line.check(credentials.token, settings, known, clock)
            checks["line"] = _collect("line", asking, credentials.token)
    except Problem as problem:
        findings.append(fault("platform.misconfigured", cause=problem))
    if not (checks or findings):
        return [fault("platform.none")]
    findings += [
        warning("platform.dropped", app=_APPS.get(name, name))
        for name in {*map(channel_of, known.eoc_chats)} - checks.keys()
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
        key = next((key for sign, key in _SIGNS.items() if sign in cause), "platform.down")
        findings.append(fault(key, app=_APPS[name], cause=cause))
    return findings
