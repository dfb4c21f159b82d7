"""Hands each update, deadline and job to its handler, after checking who is asking."""

import inspect
import logging
from datetime import timedelta

from bot.chat import Message, Press, Update, clip
from bot.eoc.rights import require
from bot.handlers.core import commands, faults
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import View
from bot.problem import Problem
from bot.reading.id_numbers import mask_id_numbers
from storage.database import Db
from storage.deadlines import Deadline
from storage.jobs import Job
from storage.people import Account, Role
from storage.record import Missing

log = logging.getLogger(__name__)


class Dispatcher:
    """The `Handlers` that the delivery workers talk to."""

    def __init__(self, services: Services) -> None:
        self._services, self._routes = services, services.routes

    async def start(self) -> None:
        async with self._services.context() as context:
            for starter in self._routes.starters:
                await starter(context)

    async def handle(self, db: Db, update: Update) -> str:
        turn = await self._context(db).turn_of(update)
        try:
            async with db.attempt():
                await self._route(turn)
                await turn.run_listeners()
        except Problem as problem:
            await turn.notice(problem.worded(turn.t))
        return mask_id_numbers(turn.popup)

    async def apologise(self, db: Db, update: Update) -> None:
        async with self._services.context_in(db) as context:
            await faults.apologise(await context.turn_of(update))

    async def fire(self, db: Db, deadline: Deadline) -> None:
        async with self._services.context_in(db) as context:
            await self._routes.deadlines[deadline.kind](context, deadline)

    async def report_fault(self, db: Db, kind: str, every: timedelta = timedelta(hours=1)) -> None:
        await self._context(db).report_fault(kind, every)

    def traits(self, view: str) -> View:
        return self._routes.views[view]

    async def draw(self, db: Db, view: str, subjects: list[str], chat: str) -> Message | None:
        return await self._routes.views[view].draw(self._context(db), subjects, chat)

    async def finish(self, db: Db, message: Message) -> Message:
        """Marks a drill's message as one, and masks ID numbers. Every message passes through here."""
        context, drill = self._context(db), message.drill
        if drill is None:
            drill = await context.in_drill()
        title = f"{context.t('chat.drill')}{message.title}" if drill else message.title
        buttons = [
            [b.model_copy(update={"label": mask_id_numbers(b.label)}) for b in row] for row in message.buttons
        ]
        masked = {"title": mask_id_numbers(title), "text": mask_id_numbers(message.text), "buttons": buttons}
        return message.model_copy(update=masked)

    async def work(self, job: Job) -> None:
        await self._routes.jobs[job.kind].run(self._services, **job.details)

    async def give_up(self, db: Db, job: Job, error: Exception) -> None:
        async with self._services.context_in(db) as context:
            if failed := self._routes.jobs[job.kind].failed:
                await failed(context, error, **job.details)
            else:
                await context.report_fault(job.kind)

    def _context(self, db: Db) -> Context:
        return Context(self._services, db, self._services.clock.now())

    async def _route(self, turn: Turn) -> None:
        update = turn.update
        if update.private and not update.news:  # in case word of the unblocking never came
            await Account.unblock(turn.db, update.chat)
        if update.news:
            for listener in self._routes.chat_events[update.news.kind]:
                await listener(turn, update.news)
        elif update.press:
            await self._press(turn, update.press)
        elif self._routes.on_message and (
            not update.may_be_a_command or not await commands.try_command(turn)
        ):
            await self._routes.on_message(turn)

    async def _press(self, turn: Turn, press: Press) -> None:
        """Runs a button's handler, after checking the presser's right and the data, which can be forged."""
        if not turn.update.sender:
            raise Problem("chat.anonymous_press")
        name, *written = press.data.split(":")
        if not (action := self._routes.actions.get(name)):
            raise Problem("chat.old_button")
        if turn.person.role == Role.STRANGER and not action.may(turn.person, turn.township):
            raise Problem("join.stranger_pressed")
        require(action.may, turn.person, turn.township)
        try:
            await action.handler(turn, *_arguments(inspect.signature(action.handler), written))
        except Missing as error:
            log.info("a press names %s, which does not exist", clip(str(error), 40))
            raise Problem("chat.old_button") from error


def _arguments(signature: inspect.Signature, written: list[str]) -> list[int | str]:
    try:
        signature.bind(None, *written)
        kinds = [parameter.annotation for parameter in signature.parameters.values()][1:]
        return [int(text[:18]) if kind is int else text for kind, text in zip(kinds, written, strict=False)]
    except (TypeError, ValueError) as error:
        raise Problem("chat.old_button") from error
