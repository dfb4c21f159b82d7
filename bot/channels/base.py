"""What the delivery workers ask of a chat platform, and the ways it can say no."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from aiohttp import web

from bot.chat import Message, Press, Update

# Commits updates to the inbox. A channel confirms them to its platform only after this returns.
Accept = Callable[[Sequence[Update]], Awaitable[None]]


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


class SendError(Exception):
    """Why a platform did not do as asked. The text is logged, so it holds no token and no personal data."""


class Down(SendError):
    """No answer, or a server error: worth trying again."""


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
    """The person blocked the bot, or the bot is no longer in the chat."""


class Refused(SendError):
    """This request will never succeed."""


class TooLarge(Refused):
    """The file is over the size that is accepted."""


class BadCredentials(SendError):
    """The platform does not know our token."""


class Channel(ABC):
    name: str
    edits = True  # whether a sent message can be changed
    batch_size = 1  # messages in one request
    overall_pace: Pace | None = None
    heard_at: datetime | None = None  # the last successful poll, on a channel that polls
    polls = False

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
