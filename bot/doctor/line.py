"""Asks LINE about the token, the webhook, the quota, the menu and the EOC's group. None of it is paid for."""

from collections.abc import AsyncIterator
from contextlib import aclosing

import aiohttp

from bot import network
from bot.channels import base
from bot.channels.line.api import API_URL, Api
from bot.channels.line.checkup import Findings, examine
from bot.channels.line.webhook import PATH
from bot.clock import Clock
from bot.doctor.finding import Finding, clock_against, fault, ok, warning
from bot.doctor.known import Survey
from bot.settings import Settings
from bot.township.quota_forecast import quota_forecast

_APP = "LINE"


async def check(token: str, settings: Settings, known: Survey, clock: Clock) -> AsyncIterator[Finding]:
    found = await examine(token, settings.line_api_url)
    yield ok("line.token", name=found.name, basic_id=found.basic_id)
    if not settings.telegram_token:
        yield clock_against(_APP, await _date(settings.line_api_url or API_URL), clock.now())
    if not (settings.public_url or "").startswith("https://"):
        yield warning("line.no_address")
    yield (webhook := _webhook(found, settings.public_url))
    yield _quota(found.quota, known.reserve_percent)
    if (quota := found.quota) and known.township:
        left = quota.limit - quota.used
        if forecast := quota_forecast(known.township, clock.now(), left, quota.limit, known.paid_a_day):
            yield ok("quota.forecast", forecast=forecast)
    if not found.has_menu:
        yield warning("line.no_menu")
    if chat := known.eoc_chat("line"):
        yield await _group(Api(token, settings.line_api_url), chat.removeprefix("line:"))
    if webhook.level == "ok":
        yield await _webhook_test(Api(token, settings.line_api_url), running=known.running)


async def _webhook_test(api: Api, *, running: bool) -> Finding:
    """LINE calls the running bot, which proves the address, its certificate and the channel secret."""
    async with aclosing(api):
        try:
            status, reason = await api.test_webhook()
        except (base.Refused, base.Busy):  # LINE allows sixty an hour
            return warning("line.untested")
    if status == 200:
        return ok("line.called")
    if status == 403:
        return fault("line.wrong_secret")
    return fault("line.not_called", reason=reason, status=status) if running else warning("line.untested")


def _webhook(found: Findings, public_url: str | None) -> Finding:
    wanted = (public_url or "https://…") + PATH
    if not found.webhook:
        return fault("line.no_webhook", wanted=wanted)
    if not (found.webhook == wanted if public_url else found.webhook.endswith(PATH)):
        return fault("line.other_webhook", found=found.webhook, wanted=wanted)
    return ok("line.webhook", found=found.webhook) if found.webhook_active else fault("line.webhook_off")


def _quota(quota: base.Quota | None, reserve_percent: int) -> Finding:
    if quota is None:
        return ok("quota.unlimited")
    left = quota.limit - quota.used
    if left <= 0:
        return fault("quota.spent", limit=quota.limit)
    if left * 100 <= quota.limit * reserve_percent:
        return warning("quota.low", left=left, limit=quota.limit)
    return ok("quota.enough", left=left, limit=quota.limit)


async def _group(api: Api, group: str) -> Finding:
    async with aclosing(api):
        try:
            await api.member_count(group)
        except (base.Refused, base.Unreachable):
            return fault("chat.gone", app=_APP)
    return ok("chat.open", app=_APP)


async def _date(api_url: str) -> str | None:
    """The SDK hides the header. A refusal has one too, so no token is sent."""
    try:
        async with (
            network.session(api_url) as session,
            session.get(f"{api_url}/v2/bot/info") as answer,
        ):
            return answer.headers.get("Date")
    except aiohttp.ClientError:
        return None
