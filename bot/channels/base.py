"""What the delivery workers ask of a chat platform, and the ways it can say no."""

import re
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from aiohttp import web

from bot.chat import Message, Press, Update

# Commits updates to the inbox. A channel confirms them to its platform only after this returns.
Accept = Callable[[Sequence[Update]], Awaitable[None]]
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


class NotStored(Exception):
    """From `Accept`: the updates are only in memory, so the platform should bring them again."""


def well_formed(raw: Any) -> Any:
    """Parsed JSON with each lone surrogate replaced. Half an emoji can be neither stored nor sent."""
    match raw:
        case str():
            return _HALF_A_CHARACTER.sub("\ufffd", raw)
        case list():
            return [well_formed(each) for each in raw]
        case dict():
            return {key: well_formed(value) for key, value in raw.items()}
    return raw


class Pace(NamedTuple):
    """At most so many `sends`, edits included, in any `seconds`."""

    sends: int
    seconds: float


class Quota(NamedTuple):
    used: int
    limit: int


@dataclass(frozen=True)
class Batch:
    """One request's worth of messages."""

    chat: str
    messages: list[Message]
    made_at: datetime  # the same on every retry, for whatever must then stay the same
    replaces: str | None = None
    reply_token: str | None = None
    retry_key: str | None = None
    silent: bool = False


class SendError(Exception):
    """Why a platform did not do as asked. The text is logged, so it holds no token and no personal data."""


class Down(SendError):
    """No answer, a server error, or an answer that is not the platform's own: worth trying again."""


class Contested(Down):
    """Another program is taking this token's updates."""


class Busy(SendError):
    def __init__(self, seconds: float) -> None:
        super().__init__(f"asked to wait {seconds:g} s")
        self.seconds = seconds


class Moved(SendError):
    def __init__(self, address: str) -> None:
        super().__init__("the chat has moved")
        self.address = address


class TokenExpired(SendError):
    """The free reply is gone. The messages can still be paid for."""


class QuotaSpent(SendError):
    """This month's paid messages are used up."""


class Unreachable(SendError):
    """The person blocked the bot, or the bot may not post in the chat. Either can end."""


class Refused(SendError):
    """This request will never succeed."""


class TooLarge(Refused):
    """The file is over the size that is accepted."""


class CapReached(Refused):
    """The day's texts are used up. No free reply will come to carry it, so it is not held."""


class BadCredentials(SendError):
    """The platform does not know our token."""


class Channel(ABC):
    name: str
    edits = True  # whether a sent message can be changed
    batch_size = 1  # messages in one request
    overall_pace: Pace | None = None
    heard_at: datetime | None = None  # the last successful poll, by the steady clock
    polls = False
    keeps_updates = True  # whether what is sent while we are away still comes later
    confirms_delivery = True  # whether a send to someone who blocked the bot fails
    token_refused = False  # by the platform's latest answer to `listen`

    @abstractmethod
    async def listen(self, accept: Accept) -> None:
        """Runs until cancelled, riding out any outage."""

    @abstractmethod
    async def send(self, batch: Batch) -> list[str]:
        """Returns the messages' ids, in order, or none if the platform does not say."""

    @abstractmethod
    async def fetch(self, reference: str, most_bytes: int) -> bytes: ...

    @abstractmethod
    async def close(self) -> None: ...

    def routes(self, accept: Accept) -> list[web.RouteDef]:
        return []

    async def acknowledge(self, press: Press, notice: str) -> None:
        """Stops the pressed button's spinner and shows the notice, if the press has a `query_id`."""
        return

    def is_contested(self) -> bool:
        """Whether another program has lately been taking our updates."""
        return False

    def is_group(self, chat: str) -> bool:
        return False

    def pace(self, chat: str) -> Pace | None:
        return None

    def cost(self, chat: str) -> int:
        """How much of the quota a batch without a reply token uses."""
        return 0

    def quota(self) -> Quota | None:
        """None when it is unlimited, or not known yet."""
        return None
