"""Asks Telegram about the token, the webhook and the EOC's chat.

It never calls getUpdates, which would cut off the running bot's poll.
"""

import warnings
from collections.abc import AsyncIterator
from contextlib import aclosing
from typing import Any

import httpx
from telegram import Bot
from telegram.request import HTTPXRequest
from telegram.warnings import PTBUserWarning

from bot.channels import base
from bot.channels.telegram.errors import translated
from bot.chat import room_of
from bot.clock import Clock
from bot.doctor.finding import Finding, clock_against, fault, ok, warning

_APP = "Telegram"
_NEEDED = ("is_member", "can_send_messages", "can_send_photos")


async def check(token: str, api_url: str | None, chat: str | None, clock: Clock) -> AsyncIterator[Finding]:
    async with aclosing(_Telegram(token, api_url)) as telegram:
        me = await telegram.ask("getMe")
        yield ok("telegram.token", name=me["username"])
        yield clock_against(_APP, telegram.date, clock.now())
        webhook = await telegram.ask("getWebhookInfo")
        yield fault("telegram.webhook") if webhook["url"] else ok("telegram.no_webhook")
        if chat:
            yield await _chat(telegram, int(room_of(chat).removeprefix("telegram:")), me["id"])


class _Telegram:
    """Through the same library as the bot, so that it meets the same proxy and certificates."""

    def __init__(self, token: str, api_url: str | None) -> None:
        self._http = HTTPXRequest(httpx_kwargs={"event_hooks": {"response": [self._note_date]}})
        root = api_url or "https://api.telegram.org"
        self._bot = Bot(token, f"{root}/bot", request=self._http, get_updates_request=self._http)
        self.date: str | None = None  # of the latest answer

    async def ask(self, method: str, **fields: object) -> dict[str, Any]:
        """Unparsed, so that a field which Telegram adds or drops is not taken for a fault."""
        with translated(), warnings.catch_warnings(action="ignore", category=PTBUserWarning):
            answer = await self._bot.do_api_request(method, fields)
        return answer if isinstance(answer, dict) else {}

    async def aclose(self) -> None:
        await self._http.shutdown()

    async def _note_date(self, response: httpx.Response) -> None:
        self.date = response.headers.get("date")


async def _chat(telegram: _Telegram, chat_id: int, bot_id: int) -> Finding:
    try:
        member = await telegram.ask("getChatMember", chat_id=chat_id, user_id=bot_id)
        if member["status"] in ("left", "kicked"):
            return fault("chat.gone", app=_APP)
        chat = await telegram.ask("getChat", chat_id=chat_id)
    except base.Moved:
        return warning("chat.moved", app=_APP)
    except (base.Unreachable, base.Refused):
        return fault("chat.gone", app=_APP)
    return ok("chat.open", app=_APP) if _may_post(member, chat) else fault("chat.muted", app=_APP)


def _may_post(member: dict[str, Any], chat: dict[str, Any]) -> bool:
    if chat.get("type") == "channel":
        return bool(member.get("can_post_messages"))
    if member["status"] in ("administrator", "creator"):
        return True
    its_own_and_the_groups = (member, chat.get("permissions", {}))
    return all(rights.get(right, True) for rights in its_own_and_the_groups for right in _NEEDED)
