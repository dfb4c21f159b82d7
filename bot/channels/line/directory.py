"""People's names and groups' sizes. LINE's events carry neither, so they are looked up in the background."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta

from bot.channels.base import Refused
from bot.channels.line.api import Api

UNKNOWN_GROUP = 50  # members; more than most EOC groups have
_RECOUNT = timedelta(minutes=10)
_MOST_NAMES, _NAMES_AT_ONCE = 5000, 20


class Directory:
    def __init__(self, api: Api, on_question: Callable[[], None]) -> None:
        self._api, self._on_question = api, on_question
        self._names: dict[str, str] = {}
        self._nameless: set[str] = set()
        self._sizes: dict[str, int] = {}
        self._counted_at: dict[str, datetime | None] = {}

    def name(self, user_id: str) -> str:
        """Empty at first. People add the bot before they write to it, and by then it is known."""
        if user_id not in self._names:
            self._nameless.add(user_id)
            self._on_question()
        return self._names.get(user_id, "")

    def size(self, group_id: str) -> int:
        if group_id not in self._counted_at:
            self._counted_at[group_id] = None
            self._on_question()
        return self._sizes.get(group_id, UNKNOWN_GROUP)

    async def count_groups(self, now: datetime) -> None:
        for group_id, at in list(self._counted_at.items()):
            if at and now - at < _RECOUNT:
                continue
            with suppress(Refused):  # the bot has left it
                self._sizes[group_id] = max(1, await self._api.member_count(group_id))
            self._counted_at[group_id] = now

    async def learn_names(self) -> None:
        if len(self._names) > _MOST_NAMES:
            self._names.clear()
        for user_id in list(self._nameless)[:_NAMES_AT_ONCE]:
            with suppress(Refused):  # not a friend of the account; asked again when they next write
                self._names[user_id] = await self._api.display_name(user_id)
            self._nameless.discard(user_id)
        if self._nameless:
            self._on_question()
