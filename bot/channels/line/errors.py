"""line-bot-sdk's exceptions, as ours."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from aiohttp import ClientError, ClientResponse
from linebot.v3.messaging import ApiException

from bot import network
from bot.channels import base

_BUSY_SECONDS = 2  # LINE does not say how long


class AlreadyAccepted(base.SendError):
    """An earlier request with this retry key got through."""

    def __init__(self, body: str | bytes | None) -> None:
        super().__init__("already accepted")
        try:
            self.sent_ids = [str(sent["id"]) for sent in json.loads(body or "")["sentMessages"]]
        except (ValueError, KeyError, TypeError):
            self.sent_ids = []


class NotFound(base.Refused):
    """LINE has no such thing, or no longer."""


@contextmanager
def translated() -> Iterator[None]:
    """The original is not chained, because its text can hold a user's id or words."""
    try:
        yield
    except ApiException as cause:
        raise trouble(cause.status, cause.body) from None
    except (ClientError, OSError, ValueError) as cause:  # the last: an answer that is not LINE's
        raise base.Down(network.cause_of(cause)) from None


async def require_lines_own(answer: ClientResponse) -> None:
    """The SDK would take a web filter's page with status 200 for a message sent, or for a photo."""
    is_file = answer.url.path.endswith("/content") and answer.content_type != "text/html"
    if answer.status == 200 and not (is_file or answer.content_type == "application/json"):
        answer.close()
        raise base.Down("status 200, not from LINE")


def trouble(status: int, body: str | bytes | None) -> base.SendError:
    if not (said := _said(body)):
        return base.Down(f"status {status}, not from LINE")
    match status:
        case 401:
            return base.BadCredentials("LINE does not know the token")
        case 404 | 410:
            return NotFound(f"status {status}")
        case 409:
            return AlreadyAccepted(body)
        case 429:
            return base.QuotaSpent() if "monthly limit" in said else base.Busy(_BUSY_SECONDS)
        case 400 if "invalid reply token" in said:
            return base.TokenExpired()
        case 400 if said.startswith(("failed to send messages", "the property, 'to',")):
            return base.Unreachable("LINE does not know the chat")
        case 400 | 403 | 413 | 415:
            return base.Refused(f"status {status}: {said[:60]}")
    return base.Down(f"status {status}")


def _said(body: str | bytes | None) -> str:
    try:
        return str(json.loads(body or "")["message"]).lower()
    except (ValueError, KeyError, TypeError):
        return ""
