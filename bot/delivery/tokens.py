"""LINE's reply tokens: chances to answer for free, where everything else is paid."""

from collections import deque
from collections.abc import Callable
from datetime import datetime, timedelta

from bot.chat import Update

_LIFE = timedelta(seconds=55)  # LINE says a minute, and not to rely on it


class ReplyTokens:
    """Kept in memory: a token rarely outlives a restart, and its message then goes as a push."""

    def __init__(self) -> None:
        self._alive: dict[str, deque[tuple[str, datetime]]] = {}
        self.on_offer: Callable[[], None] = lambda: None

    def offer(self, update: Update, received_at: datetime) -> None:
        """Times here are by the steady clock."""
        if update.reply_token:
            self._alive.setdefault(update.chat, deque(maxlen=20)).append(
                (update.reply_token, received_at + _LIFE)
            )
            self.on_offer()

    def chats(self, now: datetime) -> set[str]:
        """The chats that have a live token."""
        for chat, tokens in list(self._alive.items()):
            while tokens and tokens[0][1] <= now:
                tokens.popleft()
            if not tokens:
                del self._alive[chat]
        return set(self._alive)

    def take(self, chat: str) -> str:
        return self._alive[chat].popleft()[0]
