"""Sends what waits: most pressing first, one batch at a time in each chat, many chats at once."""

import dataclasses
import logging
from collections.abc import Mapping
from datetime import datetime, timedelta

from bot.attention import PRESSING
from bot.channels import base
from bot.channels.base import Channel
from bot.chat import ChatEvent, Update, channel_of, room_of
from bot.clock import Clock
from bot.delivery import retry
from bot.delivery.bell import Bell
from bot.delivery.flight import Flight, give_up, raise_stalled
from bot.delivery.handlers import Handlers
from bot.delivery.inbox import store
from bot.delivery.packing import Packer
from bot.delivery.quota import Budget, is_gathered_alarm, may_ride
from bot.delivery.throttle import Throttle
from bot.delivery.tokens import ReplyTokens
from bot.delivery.worker import Worker
from storage.database import Database, Db
from storage.failures import failure_of
from storage.outbox import Backlog, Outgoing, Priority

log = logging.getLogger(__name__)
_ROWS_AT_ONCE = 100
_HELD_ALARMS_EVERY = timedelta(seconds=20)


class Outbox(Worker):
    """Its timers in memory go by the steady clock, and those in rows by the calendar."""

    longest_sleep = 5.0

    def __init__(
        self,
        database: Database,
        clock: Clock,
        handlers: Handlers,
        channels: Mapping[str, Channel],
        tokens: ReplyTokens,
        budget: Budget,
    ) -> None:
        super().__init__(clock)
        self._database, self._handlers, self._channels = database, handlers, channels
        self._tokens, self._budget, self._throttle = tokens, budget, Throttle()
        self._bell = Bell()
        self._flying: dict[str, Flight] = {}  # by room
        self._landed: list[Flight] = []
        self._failed: dict[str, tuple[datetime, int]] = {}  # by chat: when, and how often in a row
        self._released_at = clock.steady()
        database.watch(Outgoing.table, self.wake)
        tokens.on_offer = self.wake

    async def resume(self) -> None:
        """Takes up where the last run ended, with what it had used of each allowance."""
        async with self._database.transaction() as db:
            await Outgoing.resume(db)
            for chat, at in await Outgoing.sent_since(db, self.clock.now() - timedelta(minutes=1)):
                if channel := self._channels.get(channel_of(chat)):
                    self._throttle.note(channel, chat, min(at, self.clock.now()) - self.clock.stepped())

    async def work(self) -> datetime | None:
        """One commit records what landed and what leaves. If it fails, both are still to do."""
        landed = list(self._landed)
        flying = {
            room: flight for room, flight in self._flying.items() if not any(flight is f for f in landed)
        }
        async with self._database.transaction() as db:
            for flight in landed:
                await self._settle(db, flight, self.clock.now())
            if self.clock.steady() - self._released_at >= _HELD_ALARMS_EVERY:
                await Outgoing.release(db, PRESSING)
                self._released_at = self.clock.steady()
            leaving, due = await self._take(db, flying)
        del self._landed[: len(landed)]
        self._flying = flying
        for flight in leaving:
            self.errand(self._send(flight))
        return due

    async def _take(self, db: Db, flying: dict[str, Flight]) -> tuple[list[Flight], datetime | None]:
        now, steady = self.clock.now(), self.clock.steady()
        free = self._tokens.chats(steady)
        leaving: list[Flight] = []
        later: list[datetime] = []
        for backlog in [*await Outgoing.backlogs(db), *(Backlog(chat, Priority.NOTE, now) for chat in free)]:
            chat, channel = backlog.chat, self._channels.get(channel_of(backlog.chat))
            if room_of(chat) in flying:
                continue
            if channel is None:
                await give_up(db, await _ready(db, chat, now, riders=True), "failed", "no_channel", now)
                self.wake()
            elif wait := self._wait(channel, backlog, now, steady, free=chat in free):
                later.append(now + wait)
            elif flight := await self._pack_or_fail(db, channel, chat, now, flying, free=chat in free):
                self._throttle.note(channel, chat, steady)
                flying[room_of(chat)] = flight
                leaving.append(flight)
        return leaving, min(later, default=None)

    def _wait(
        self, channel: Channel, backlog: Backlog, now: datetime, steady: datetime, *, free: bool
    ) -> timedelta:
        chat, priority, ready_at = backlog
        moments = [steady, self._throttle.free_at(channel, chat, priority, steady)]
        if chat in self._failed:
            failed_at, failures = self._failed[chat]
            moments.append(failed_at + retry.send_pause(failures, priority))
        if not free:
            moments += [steady + (ready_at - now), self._budget.free_at(channel, chat, priority, steady)]
        return max(moments) - steady

    async def _pack_or_fail(
        self, db: Db, channel: Channel, chat: str, now: datetime, flying: dict[str, Flight], *, free: bool
    ) -> Flight | None:
        """A row that cannot be made into a message must not end the process, now and at every start."""
        try:
            async with db.attempt():
                return await self._pack(db, channel, chat, now, flying, free=free)
        except Exception as error:
            if failure_of(error):
                raise
            log.exception("a message cannot be packed")
            await give_up(db, (await _ready(db, chat, now, riders=free))[:1], "failed", "fault", now)
            self.wake()
            return None

    async def _pack(
        self, db: Db, channel: Channel, chat: str, now: datetime, flying: dict[str, Flight], *, free: bool
    ) -> Flight | None:
        cost = 0 if free else channel.cost(chat)
        rows = [row for row in await _ready(db, chat, now, riders=free) if not (free and row.retry_key)]
        if not any(row.state == "waiting" and row.not_before <= now for row in rows):
            rows = [
                row for row in rows if not is_gathered_alarm(row, now)
            ]  # alone, it would be one more ring
        if not rows:  # a push in doubt is never sent as a reply, but must not wait for the token to die
            return await self._pack(db, channel, chat, now, flying, free=False) if free else None
        head, packer = rows[0], Packer(db, self._handlers, channel, now)
        if head.retry_key:
            return await packer.repack(head, head.retry_key)
        if cost:
            committed = sum(flight.cost for flight in flying.values() if flight.channel is channel)
            if objection := self._budget.objection(channel, head, committed, self.clock.steady()):
                alike = [row for row in rows if (row.priority, row.hushed) == (head.priority, head.hushed)]
                await give_up(db, alike, "held", objection, now)
                self.wake()
                return None
            ready = await _ready(db, chat, now, riders=True)
            rows = [row for row in ready if not row.retry_key and may_ride(channel, row, head, now)]
        room = self._throttle.room(channel, chat, head.priority, self.clock.steady())
        if free or cost:
            room = min(room, channel.batch_size - 2)
        if not (flight := await packer.pack(rows, room, paid=cost > 0)):
            self.wake()
        elif free:
            silent = not any(self._bell.rings(channel, row, self.clock.steady()) for row in flight.rows)
            flight.batch = dataclasses.replace(
                flight.batch, reply_token=self._tokens.take(chat), silent=silent
            )
        elif cost:
            flight.cost = cost
            self._budget.note(chat, self.clock.steady())
        elif not self._bell.rings(channel, flight.rows[0], self.clock.steady()):
            flight.batch = dataclasses.replace(flight.batch, silent=True)
        return flight

    async def _send(self, flight: Flight) -> None:
        try:
            flight.sent_ids = await flight.channel.send(flight.batch)
        except base.SendError as trouble:
            log.warning("outbox row %d: %s: %s", flight.rows[0].id, type(trouble).__name__, trouble)
            flight.trouble = trouble
        except Exception:
            log.exception("outbox row %d cannot be sent", flight.rows[0].id)
            flight.trouble = base.Refused()
        self._landed.append(flight)
        self.wake()

    async def _settle(self, db: Db, flight: Flight, now: datetime) -> None:
        chat, head = flight.batch.chat, flight.rows[0]
        failures = self._failed.pop(chat, (now, 0))[1]
        match flight.trouble:
            case None:
                await flight.arrived(db, now)
                if flight.rang:
                    self._bell.note(head, self.clock.steady())
                    self._budget.note_arrival(flight.rows, self.clock.steady())
            case base.Busy(seconds=seconds):
                self._throttle.pause(chat, self.clock.steady() + timedelta(seconds=seconds))
                await flight.put_back(db)
            case base.TokenExpired():
                await flight.put_back(db)
            case base.Moved(address=address):
                await flight.put_back(db)
                await Outgoing.redirect(db, chat, address)
                news = ChatEvent(kind="moved", detail=address)
                await store(db, Update(key=f"outbox:{head.id}:moved", chat=chat, sent_at=now, news=news), now)
            case base.QuotaSpent():
                # Rows that held ones crowded out of this batch would be crowded out of every retry.
                behind = await _ready(db, chat, now, riders=False)
                await give_up(db, [*flight.rows, *behind], "held", "quota_spent", now)
            case base.Unreachable():
                await give_up(db, flight.rows, "failed", "unreachable", now)
            case base.CapReached():
                await give_up(db, flight.rows, "failed", "cap", now)
            case base.Refused():
                await give_up(db, flight.rows, "failed", "refused", now)
            case _ if head.priority != Priority.RESCUE and retry.is_hopeless(head.created_at, now):
                await give_up(db, flight.rows, "failed", "down", now)
            case _:
                self._failed[chat] = (self.clock.steady(), failures + 1)
                aside = head.attempts >= retry.STEP_ASIDE_AFTER and head.priority != Priority.RESCUE
                await flight.put_back(db, now + timedelta(seconds=15) if aside else None, in_doubt=True)
                await raise_stalled(db, await _ready(db, chat, now, riders=True), now)


async def _ready(db: Db, chat: str, now: datetime, *, riders: bool) -> list[Outgoing]:
    return await Outgoing.ready(db, chat, now, riders=riders, limit=_ROWS_AT_ONCE)
