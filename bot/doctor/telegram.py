"""Asks Telegram about the token, the webhook, privacy mode and the EOC's chat.

It never calls getUpdates, which would cut off the running bot's poll.
"""

import warnings
from collections.abc import AsyncIterator
from contextlib import aclosing, suppress
from typing import Any

from telegram import Bot
from telegram.warnings import PTBUserWarning

from bot.channels import base
from bot.channels.telegram.errors import translated
from bot.channels.telegram.transport import API_URL, Transport
from bot.chat import room_of
from bot.clock import Clock
from bot.doctor.finding import Finding, clock_against, fault, ok, warning

_APP = "Telegram"
_NEEDED = ("is_member", "can_send_messages", "can_send_photos")


async def check(
    token: str, api_url: str | None, chat: str | None, groups: list[str], clock: Clock
) -> AsyncIterator[Finding]:
    async with aclosing(_Telegram(token, api_url)) as telegram:
        me = await telegram.ask("getMe")
        yield ok("telegram.token", name=me["username"])
        yield clock_against(_APP, telegram.http.date, clock.now())
        webhook = await telegram.ask("getWebhookInfo")
        yield fault("telegram.webhook") if webhook["url"] else ok("telegram.no_webhook")
        if chat:
            yield await _chat(telegram, _id_of(chat), me["id"])
        yield await _privacy(telegram, me, groups)


class _Telegram:
    """Through the bot's own transport, so that it meets the same proxy and certificates."""

    def __init__(self, token: str, api_url: str | None) -> None:
        root = api_url or API_URL
        self.http = Transport(root)
        self._bot = Bot(token, f"{root}/bot", request=self.http, get_updates_request=self.http)

    async def ask(self, method: str, **fields: object) -> dict[str, Any]:
        """Unparsed, so that a field which Telegram adds or drops is not taken for a fault."""
        with translated(), warnings.catch_warnings(action="ignore", category=PTBUserWarning):
            answer = await self._bot.do_api_request(method, fields)
        return answer if isinstance(answer, dict) else {}

    async def aclose(self) -> None:
        await self.http.shutdown()


def _id_of(chat: str) -> int:
    return int(room_of(chat).removeprefix("telegram:"))


async def _privacy(telegram: _Telegram, me: dict[str, Any], groups: list[str]) -> Finding:
    """In privacy mode a bot hears no report in a group, even with a mention, unless it is an admin there."""
    if me.get("can_read_all_group_messages"):
        return ok("telegram.hears_groups")
    deaf_in = []
    for group in map(_id_of, groups):
        with suppress(base.Unreachable, base.Refused, base.Moved):  # it is no longer there
            member = await telegram.ask("getChatMember", chat_id=group, user_id=me["id"])
            if member["status"] in ("member", "restricted"):
                deaf_in.append((await telegram.ask("getChat", chat_id=group)).get("title") or str(group))
    return fault("telegram.deaf", groups=", ".join(deaf_in)) if deaf_in else warning("telegram.privacy")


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
