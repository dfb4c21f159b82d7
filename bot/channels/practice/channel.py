"""The practice channel: a chat platform that lives in this process, and behaves as Telegram does."""

import asyncio
import secrets
from pathlib import Path
from typing import Any, NamedTuple

from bot.channels.base import Accept, Batch, Channel, Down, Pace, TooLarge
from bot.channels.practice.transcript import Bubble, Transcript
from bot.chat import Media, Message, Pin, Press, Update
from bot.clock import Clock

GROUP = "practice:group"
MENTION = "@eocbot"


class Speaker(NamedTuple):
    """Someone with a chat open."""

    address: str
    name: str
    chat: str


class PracticeChannel(Channel):
    name = "practice"
    accept: Accept  # whoever opens the app sets this, before anybody speaks

    def __init__(self, folder: Path, clock: Clock) -> None:
        self.transcript = Transcript()
        self.group_pace: Pace | None = None
        self.online = True
        self._folder, self._clock = folder, clock
        self._popups: dict[str, asyncio.Future[str]] = {}

    async def say(self, speaker: Speaker, text: str) -> None:
        mentions = MENTION in text
        words = text.replace(MENTION, "").strip() if mentions else text
        await self._post(
            speaker, self._bubble(speaker, Message(text=text)), text=words, mentions_bot=mentions
        )

    async def share(self, speaker: Speaker, pin: Pin) -> None:
        await self._post(speaker, self._bubble(speaker, Message(), pin=pin), pin=pin)

    async def attach(self, speaker: Speaker, media: Media, preview: str | None) -> None:
        """The media's reference, and a photo's preview, are paths inside the data folder."""
        shown = Message(photos=[preview]) if preview else Message(file=media.reference)
        await self._post(speaker, self._bubble(speaker, shown, file_name=media.name), media=media)

    async def press(self, speaker: Speaker, bubble_id: int, data: str) -> str:
        """Returns the pop-up, once the press has been handled."""
        query = secrets.token_hex(8)
        self._popups[query] = asyncio.get_running_loop().create_future()
        try:
            await self._deliver(speaker, press=Press(data=data, message_id=str(bubble_id), query_id=query))
            return await self._popups[query]
        finally:
            del self._popups[query]

    async def listen(self, accept: Accept) -> None:
        """There is nothing to poll: people's acts go straight to the inbox."""
        await asyncio.Event().wait()

    async def send(self, batch: Batch) -> list[str]:
        if not self.online:
            raise Down("the practice room's internet is cut")
        (message,) = batch.messages
        name = Path(message.file).name if message.file else ""
        bubble = Bubble(chat=batch.chat, at=self._clock.now(), message=message, file_name=name)
        if earlier := self.transcript.bubbles.get(int(batch.replaces or 0)):
            if earlier.message == message:
                return [str(earlier.id)]
            bubble.id, bubble.at = earlier.id, earlier.at
        return [str(self.transcript.write(bubble).id)]

    async def fetch(self, reference: str, most_bytes: int) -> bytes:
        content = await asyncio.to_thread((self._folder / reference).read_bytes)
        if len(content) > most_bytes:
            raise TooLarge
        return content

    async def acknowledge(self, press: Press, notice: str) -> None:
        popup = self._popups.get(press.query_id or "")
        if popup and not popup.done():
            popup.set_result(notice)

    async def close(self) -> None:
        return

    def is_group(self, chat: str) -> bool:
        return chat == GROUP

    def pace(self, chat: str) -> Pace | None:
        return self.group_pace if self.is_group(chat) else None

    def _bubble(self, speaker: Speaker, message: Message, **more: Any) -> Bubble:
        return Bubble(
            chat=speaker.chat, sender=speaker.address, at=self._clock.now(), message=message, **more
        )

    async def _post(self, speaker: Speaker, bubble: Bubble, **content: Any) -> None:
        await self._deliver(speaker, message_id=str(self.transcript.write(bubble).id), **content)

    async def _deliver(self, speaker: Speaker, **content: Any) -> None:
        update = Update(
            key=f"practice:{secrets.token_hex(8)}",
            chat=speaker.chat,
            sender=speaker.address,
            sender_name=speaker.name,
            sent_at=self._clock.now(),
            **content,
        )
        await self.accept([update])
