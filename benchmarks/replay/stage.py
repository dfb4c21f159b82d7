"""The app, a platform that notes what it is sent, and a clock that jumps from one due thing to the next."""

import heapq
import itertools
import os
import tempfile
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from bot.settings import Settings
from bot.township.loading import write_settings
from bot.web.server import serving
from storage.outbox import Outgoing
from tests.support.line import Line
from tests.support.screen import Shown
from tests.support.telegram import Telegram
from tests.support.town import StillClock, Town

PLAN = 3000  # LINE's messages a month
_AN_ACT = timedelta(seconds=2)
_HOUSEKEEPING = ("pulse", "live_copy", "backup", "disk_check")  # deadlines that cost time and tell nobody
_IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


@dataclass
class Delivery:
    """One request that put new messages in a chat. An edit is none."""

    at: datetime
    chat: int | str
    messages: list[Shown]
    rings: bool  # on LINE a reply does not count: it comes to someone who is looking
    cost: int = 0


class NotingTelegram(Telegram):
    def __init__(self, clock):
        super().__init__(clock)
        self.deliveries = []

    def _send(self, kind, fields):
        sent, chat = super()._send(kind, fields), int(fields["chat_id"])
        shown = replace(self.screens[chat].messages[-1])  # as it came, whatever edits follow
        self.deliveries.append(Delivery(self.clock.now(), chat, [shown], not shown.silent))
        return sent


class NotingLine(Line):
    def __init__(self, clock):
        super().__init__(clock)
        self.deliveries, self.quota = [], PLAN

    async def _send(self, how, body, retry_key):
        chat = body.get("to") or self._tokens.get(body["replyToken"], (None,))[0]
        sent = await super()._send(how, body, retry_key)
        shown = self.screens[chat].messages[-len(body["messages"]) :]
        cost = self.price(chat) if how == "push" else 0
        self.deliveries.append(Delivery(self.clock.now(), chat, shown, how == "push", cost))
        return sent

    def price(self, chat):
        return self.group_size if chat.startswith("C") else 1


PLATFORMS = {"telegram": NotingTelegram, "line": NotingLine}


class Stage(Town):
    """A town with an agenda of what its people will do."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._agenda, self._order = [], itertools.count()

    @property
    def now(self):
        return self.clock.now()

    def plan(self, at, act, *arguments):
        heapq.heappush(self._agenda, (at, next(self._order), act, arguments))

    async def settle(self):
        """After each act. It takes a moment, in which the bot does all that it would."""
        await self._work()
        self.clock.advance(_AN_ACT)

    async def run(self, until, after_each_step):
        await self.read(_stop_housekeeping)
        while self.now < until:
            due = [until, *(at for at, *_ in self._agenda[:1]), *await self._bot_due()]
            self.clock.advance(max(min(due) - self.now, timedelta()))
            if self._agenda and self._agenda[0][0] <= self.now:
                _, _, act, arguments = heapq.heappop(self._agenda)
                await act(*arguments)
            else:
                await self._work()
                self.clock.advance(timedelta(milliseconds=100))
            await after_each_step()

    async def _bot_due(self):
        deadline, backlogs = await self.read(_waiting)
        moments = [datetime.fromisoformat(deadline)] if deadline else []
        if backlogs:
            await self.app.settle()
            moments += filter(None, [await self.app.outbox.work()])
        return moments


async def _waiting(db):
    return await db.value("SELECT min(due_at) FROM deadlines"), await Outgoing.backlogs(db)


async def _stop_housekeeping(db):
    for kind in _HOUSEKEEPING:
        await db.run("DELETE FROM deadlines WHERE kind = ?", kind)


@asynccontextmanager
async def staged(storm, name, group_size):
    """With default settings, an hour before the centre opens."""
    clock = StillClock(storm.opens_at - timedelta(hours=1))
    platform = PLATFORMS[name](clock)
    platform.group_size = group_size
    with tempfile.TemporaryDirectory(dir=_IN_MEMORY) as folder:
        async with serving(platform.routes(), "127.0.0.1", 0) as port:
            reach = platform.settings(f"http://127.0.0.1:{port}")
            settings = Settings(_env_file=None, data_dir=Path(folder) / "data", **reach)
            stage = Stage(settings, clock, {name: platform})
            write_settings(stage.folder, storm.township)
            try:
                await stage.start()
                yield stage
            finally:
                await stage.stop()
    assert not platform.mistakes, platform.mistakes
