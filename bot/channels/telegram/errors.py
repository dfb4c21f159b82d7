"""python-telegram-bot's exceptions, as ours."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from telegram import error
from telegram.warnings import PTBDeprecationWarning

from bot.channels import base
from bot.channels.telegram.incoming import address

_GONE = (
    "chat not found",
    "not enough rights",
    "have no rights",
    "need administrator rights",
    "chat_write_forbidden",
    "chat_restricted",
    "chat_send_plain_forbidden",
)


@contextmanager
def translated() -> Iterator[None]:
    """The original is not chained, because its text can hold a URL with the token in it."""
    try:
        yield
    except error.TelegramError as cause:
        raise _trouble(cause) from None


def _trouble(cause: error.TelegramError) -> base.SendError:
    text = re.sub(r"\d+(:|%3A)[\w-]{10,}", "<token>", cause.message)[:200]
    match cause:
        case error.RetryAfter():
            with warnings.catch_warnings(action="ignore", category=PTBDeprecationWarning):
                wait = cause.retry_after
            return base.Busy(wait.total_seconds() if isinstance(wait, timedelta) else wait)
        case error.ChatMigrated():
            return base.Moved(address(cause.new_chat_id))
        case error.Conflict():
            return base.Contested(text)
        case error.Forbidden():
            return base.Unreachable(text)
        case error.InvalidToken():
            return base.BadCredentials("Telegram does not know the token")
        case error.BadRequest() if any(phrase in text.lower() for phrase in _GONE):
            return base.Unreachable(text)
        case error.BadRequest() if "file is too big" in text.lower():
            return base.TooLarge(text)
        case error.BadRequest() if "temporarily unavailable" not in text.lower():
            return base.Refused(text)
    return base.Down(text)
