"""Whether what people send on a channel can reach us. It tells the handlers when that ends or begins."""

import uuid
from datetime import datetime, timedelta
from typing import Literal

from bot.channels.base import Accept
from bot.chat import ChatEvent, ChatEventKind, Update
from bot.clock import Clock

# Each is worded by `cut_off.cause.<cause>` in locales. Only with the first can nothing be sent either.
Cause = Literal["unreachable", "not_called", "switched_off", "wrong_secret", "elsewhere", "folder"]
_CUT_OFF_AFTER = timedelta(seconds=80)  # of failures in a row
_WORTH_TELLING = timedelta(minutes=1)


class Reception:
    """Times are by the steady clock. If the news cannot be stored, the next call brings it again."""

    def __init__(self, channel: str, clock: Clock) -> None:
        self._channel, self._clock = channel, clock
        self.failing_since: datetime | None = None
        self._worked_at, self._has_worked = clock.steady(), False
        self._told: Cause | None = None

    async def failed(self, accept: Accept, cause: Cause | None) -> None:
        """With no `cause` for a trouble that has an alarm of its own, such as a refused token."""
        now = self._clock.steady()
        self.failing_since = self.failing_since or now
        if cause and cause != self._told and now - self.failing_since >= _CUT_OFF_AFTER:
            since = self._clock.now() - (now - self._worked_at)
            await accept([self._news("cut_off", cause, since)])
            self._told = cause

    async def worked(self, accept: Accept, at: datetime | None = None) -> None:
        """`at` is when something last got through, if that was not just now."""
        now = self._clock.steady()
        if self.failing_since and now - self.failing_since >= _WORTH_TELLING:
            seconds = (now - self._worked_at).total_seconds()
            await accept([self._news("outage", f"{seconds:.0f}", self._clock.now())])
        elif not self._has_worked:
            await accept([self._news("receiving", "", self._clock.now())])
        self._worked_at, self._has_worked, self.failing_since, self._told = at or now, True, None, None

    def _news(self, kind: ChatEventKind, detail: str, at: datetime) -> Update:
        chat = f"{self._channel}:"
        return Update(
            key=chat + uuid.uuid4().hex, chat=chat, sent_at=at, news=ChatEvent(kind=kind, detail=detail)
        )
