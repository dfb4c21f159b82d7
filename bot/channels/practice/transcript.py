"""Everything said in the practice room's chats, numbered so that a page can ask for what it has not seen."""

import asyncio
from datetime import datetime

from pydantic import BaseModel

from bot.chat import Message, Pin


class Bubble(BaseModel):
    id: int = 0
    revision: int = 0  # of the transcript, when this was last written
    chat: str
    sender: str | None = None  # none: the bot
    at: datetime
    message: Message
    pin: Pin | None = None
    file_name: str = ""
    by_sms: bool = False


class Transcript:
    def __init__(self) -> None:
        self.revision = 0
        self.bubbles: dict[int, Bubble] = {}
        self._changed = asyncio.Event()

    def write(self, bubble: Bubble) -> Bubble:
        """One that already has an id takes the place of the earlier one."""
        self.touch()
        bubble.id, bubble.revision = bubble.id or self.revision, self.revision
        self.bubbles[bubble.id] = bubble
        return bubble

    def touch(self) -> None:
        """Wakes whoever waits for a change."""
        self.revision += 1
        self._changed.set()
        self._changed = asyncio.Event()

    def since(self, revision: int) -> list[Bubble]:
        return [bubble for bubble in self.bubbles.values() if bubble.revision > revision]

    async def changed_since(self, revision: int) -> None:
        if revision == self.revision:
            await self._changed.wait()
