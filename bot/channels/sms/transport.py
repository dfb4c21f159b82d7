"""What the SMS channel asks of a way to send text messages."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime

ONE_PART, TWO_PARTS = 70, 134  # UTF-16 units; each part of a longer text gives three to its header


@dataclass(frozen=True)
class OutgoingText:
    key: str  # the same on every retry
    phone: str
    body: str
    made_at: datetime
    urgent: bool = False


@dataclass(frozen=True)
class IncomingText:
    key: str
    phone: str  # as the roster writes it, if it is a Taiwanese number
    body: str
    sent_at: datetime


@dataclass(frozen=True)
class LostText:
    """One that was taken for sending, and did not arrive."""

    key: str
    phone: str


@dataclass(frozen=True)
class UnreadableText:
    """One that came in, and whose words cannot be had."""

    key: str
    phone: str
    sent_at: datetime


# Returns once it is safely stored. If it raises, the transport brings it again.
Report = Callable[[IncomingText | LostText | UnreadableText], Awaitable[None]]


class SmsTransport(ABC):
    longest = TWO_PARTS
    takes_replies = True
    carries_phone_numbers = True

    @abstractmethod
    async def send(self, text: OutgoingText) -> None:
        """Hands it over, once for each key, or raises a `SendError`."""

    @abstractmethod
    async def poll(self, report: Report) -> None:
        """Reports what has come in or been lost since. It is called every second."""

    def is_jammed(self) -> bool:
        """Whether it has lately taken texts and sent none."""
        return False
