"""A USB modem, through the four folders of gammu-smsd. See `man 7 gammu-smsd-files`."""

import asyncio
import re
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from bot.channels.base import Down
from bot.channels.sms import modem_inbox
from bot.channels.sms.transport import (
    IncomingText,
    LostText,
    OutgoingText,
    Report,
    SmsTransport,
    UnreadableText,
)
from bot.clock import Clock

FOLDERS = ("inbox", "outbox", "sent", "error")
STUCK_AFTER = timedelta(minutes=2)  # with texts waiting, and none leaving
_JAMMED_FOR = timedelta(minutes=10)
_SENT_KEPT_SECONDS = 24 * 3600  # a file in `sent` is what stops a retry from sending it again
_TIDY_EVERY = timedelta(hours=1)
_OURS = re.compile(r"OUT[A-Z]\d{8}_\d{6}_00_\+886(?P<number>\d+)_eocbot-(?P<key>[\w-]+)\.txt")


class Modem(SmsTransport):
    def __init__(self, spool: Path, clock: Clock) -> None:
        self._clock = clock
        self._inbox, self._outbox, self._sent, self._error = (spool / name for name in FOLDERS)
        self._arrivals = modem_inbox.Arrivals(self._inbox)
        self._waiting: set[str] = set()
        self._moved_at = clock.steady()
        self._jammed_at: datetime | None = None
        self._tidied_at: datetime | None = None

    async def send(self, text: OutgoingText) -> None:
        try:
            await asyncio.to_thread(self._write, text)
        except OSError as error:
            raise Down(f"gammu's outbox: {type(error).__name__}") from error

    async def poll(self, report: Report) -> None:
        """What comes in is taken first, so that trouble with the other folders cannot hold up a report."""
        try:
            for arrival in await asyncio.to_thread(self._arrivals.complete):
                sent_at = self._clock.now() - arrival.age
                if arrival.body is None:
                    await report(UnreadableText(arrival.key, arrival.phone, sent_at))
                    self._arrivals.pass_over(arrival)
                else:
                    await report(IncomingText(arrival.key, arrival.phone, arrival.body, sent_at))
                    await asyncio.to_thread(self._arrivals.remove, arrival)
            await asyncio.to_thread(self._look_after_the_outbox)
            for name, parts in (await asyncio.to_thread(ours_in, self._error)).items():
                await report(LostText(parts["key"], f"0{parts['number']}"))
                await asyncio.to_thread((self._error / name).unlink)
        except OSError as error:
            raise Down(f"gammu's folders: {type(error).__name__}") from error

    def is_jammed(self) -> bool:
        return bool(self._jammed_at and self._clock.steady() - self._jammed_at < _JAMMED_FOR)

    def _write(self, text: OutgoingText) -> None:
        """Gammu sends in the order of names, so the letter puts a rescue ahead of a long callout."""
        letter, number = "A" if text.urgent else "C", f"+886{text.phone.removeprefix('0')}"
        name = f"OUT{letter}{text.made_at:%Y%m%d_%H%M%S}_00_{number}_eocbot-{text.key}.txt"
        if any((folder / name).exists() for folder in (self._outbox, self._sent, self._error)):
            return
        unfinished = self._outbox / f".{text.key}"  # gammu passes over a hidden file
        unfinished.write_text(text.body, "utf-16", newline="")
        unfinished.chmod(0o644)  # gammu runs as another user; the folder keeps everyone else out
        unfinished.replace(self._outbox / name)

    def _look_after_the_outbox(self) -> None:
        """With gammu stopped or the modem pulled out, texts would wait unseen, and go hours too late."""
        now, waiting = self._clock.steady(), set(ours_in(self._outbox))
        if not self._waiting or self._waiting - waiting:
            self._moved_at = now
        self._waiting = waiting
        if waiting and now - self._moved_at >= STUCK_AFTER:
            self._jammed_at, self._waiting = now, set()
            for name in waiting:
                with suppress(FileNotFoundError):
                    (self._outbox / name).replace(self._error / name)
        if not self._tidied_at or now - self._tidied_at >= _TIDY_EVERY:
            self._tidied_at = now
            for path in map(self._sent.joinpath, ours_in(self._sent)):
                if time.time() - path.stat().st_mtime > _SENT_KEPT_SECONDS:
                    path.unlink()


def ours_in(folder: Path) -> dict[str, re.Match[str]]:
    """By name. Another program may share the modem."""
    return {path.name: parts for path in sorted(folder.iterdir()) if (parts := _OURS.fullmatch(path.name))}
