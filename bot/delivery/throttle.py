"""Rate limits: keeps sends inside each chat's allowance, always leaving room for a rescue.

Times here are by the steady clock.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from datetime import datetime, timedelta

from bot.channels.base import Channel, Pace
from bot.chat import room_of
from storage.outbox import Priority

# A group's allowance is spent only so far that one more message could still go this often.
# That is the longest a rescue can wait, whatever came before it.
RESCUE_BEAT = timedelta(seconds=4.5)
_MARGIN = 1.02  # the platform sees a send a little later than we do
_LONG_AGO = timedelta(minutes=2)


class Throttle:
    def __init__(self) -> None:
        self._sent: defaultdict[str, deque[datetime]] = defaultdict(lambda: deque(maxlen=64))
        self._paused: dict[str, datetime] = {}

    def note(self, channel: Channel, chat: str, at: datetime) -> None:
        for key in (channel.name, room_of(chat)):
            self._sent[key].append(at)

    def pause(self, chat: str, until: datetime) -> None:
        """The platform asked us to wait. Other chats go on."""
        self._paused[room_of(chat)] = until

    def free_at(self, channel: Channel, chat: str, priority: Priority, now: datetime) -> datetime:
        moments = [now, self._paused.get(room_of(chat), now)]
        for sent, window, most in self._rules(channel, chat, priority, now):
            if len(sent) >= most:
                moments.append(sent[-most] + window)
        return max(moments)

    def room(self, channel: Channel, chat: str, priority: Priority, now: datetime) -> int:
        """How many messages could go one after another without waiting."""
        rules = self._rules(channel, chat, priority, now)
        return min(
            (most - sum(at > now - window for at in sent) for sent, window, most in rules), default=1000
        )

    def _rules(
        self, channel: Channel, chat: str, priority: Priority, now: datetime
    ) -> Iterator[tuple[deque[datetime], timedelta, int]]:
        """Each reads: counting the next one, at most `most` of `sent` within the last `window`."""
        spare = {Priority.RESCUE: 0, Priority.URGENT: 1, Priority.REPLY: 1}.get(priority, 2)
        if overall := channel.overall_pace:
            yield self._recent(channel.name, now), _window(overall), overall.sends - spare
        if not (pace := channel.pace(chat)):
            return
        sent, window = self._recent(room_of(chat), now), _window(pace)
        if channel.is_group(chat):
            for beats in range(window // RESCUE_BEAT + 1):
                yield sent, window - beats * RESCUE_BEAT, max(1, pace.sends - spare - beats)
        elif priority == Priority.REPLY:
            yield sent, window, 3 * pace.sends  # short bursts pass; this only stops a flood
        else:
            yield sent, window, pace.sends - spare

    def _recent(self, key: str, now: datetime) -> deque[datetime]:
        sent = self._sent[key]
        while sent and sent[0] < now - _LONG_AGO:
            sent.popleft()
        return sent


def _window(pace: Pace) -> timedelta:
    return timedelta(seconds=pace.seconds * _MARGIN + 0.05)
