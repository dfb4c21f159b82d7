"""The practice room's SMS: the real channel, with the page's phones in place of a modem."""

import secrets

from bot.channels.practice.transcript import Bubble, Transcript
from bot.channels.sms.transport import IncomingText, OutgoingText, Report, SmsTransport
from bot.chat import Message
from bot.clock import Clock

_RECENT = 3  # bubbles


class PracticeModem(SmsTransport):
    def __init__(self, transcript: Transcript, clock: Clock, phones: dict[str, str]) -> None:
        """`phones` has the number of each private chat, where its texts are shown too."""
        self._transcript, self._clock, self._phones = transcript, clock, phones
        self._arrived: list[IncomingText] = []

    def say(self, chat: str, words: str) -> None:
        self._show(chat, words, sender=chat)
        self._arrived.append(IncomingText(secrets.token_hex(8), self._phones[chat], words, self._clock.now()))

    def awaits(self, chat: str, words: str) -> bool:
        """Whether the words answer a text, since the page has one box for both ways of typing."""
        latest = [bubble for bubble in self._transcript.bubbles.values() if bubble.chat == chat][-_RECENT:]
        return words.strip() in ("1", "2", "１", "２") and any(bubble.by_sms for bubble in latest)

    async def send(self, text: OutgoingText) -> None:
        for chat, phone in self._phones.items():
            if phone == text.phone:
                self._show(chat, text.body)

    async def poll(self, report: Report) -> None:
        while self._arrived:
            await report(self._arrived.pop(0))

    def _show(self, chat: str, words: str, sender: str | None = None) -> None:
        self._transcript.write(
            Bubble(chat=chat, sender=sender, at=self._clock.now(), message=Message(text=words), by_sms=True)
        )
