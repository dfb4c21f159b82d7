"""What the workers ask of the handlers, which they know nothing else about."""

from datetime import timedelta
from typing import Protocol

from bot.chat import Message, Update
from storage.database import Db
from storage.deadlines import Deadline
from storage.jobs import Job


class ViewTraits(Protocol):
    @property
    def merges(self) -> int:
        """How many subjects fit in one message."""

    @property
    def gathers(self) -> bool:
        """Whether they merge even when there is room to send each alone."""

    @property
    def live(self) -> bool:
        """Whether a sent one is redrawn when its subject changes."""


class Handlers(Protocol):
    async def handle(self, db: Db, update: Update) -> str:
        """Returns the pop-up for a pressed button."""

    async def apologise(self, db: Db, update: Update) -> None:
        """After `handle` raised and its changes were undone."""

    async def fire(self, db: Db, deadline: Deadline) -> None: ...

    async def report_fault(self, db: Db, kind: str, every: timedelta = ...) -> None:
        """A deadline or a job of this kind keeps raising."""

    def traits(self, view: str) -> ViewTraits: ...

    async def draw(self, db: Db, view: str, subjects: list[str], chat: str) -> Message | None:
        """None when there is no longer anything to say."""

    async def finish(self, db: Db, message: Message) -> Message:
        """The last touches that every message gets."""

    async def work(self, job: Job) -> None: ...

    async def give_up(self, db: Db, job: Job, error: Exception) -> None: ...
