"""Has the model read a telling's new words, after the rules have acted on them. Nothing waits for this."""

from datetime import timedelta

from bot.chat import Message
from bot.eoc.intake import danger, tellings
from bot.eoc.intake.understanding import read_telling, unweighed
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import job
from bot.handlers.intake import questions, replies, telling_parts
from bot.handlers.intake.replies import Heard
from bot.problem import Problem
from storage import rate_limits
from storage.outbox import Priority
from storage.people import SMS
from storage.tellings import Opinion, Telling

_BETWEEN_WARNINGS = timedelta(days=1)


async def _failed(context: Context, error: Exception, telling_id: int) -> None:
    if await rate_limits.allows(context.db, "model_failed", "", context.now, 1, _BETWEEN_WARNINGS):
        cause = error.worded(context.t) if isinstance(error, Problem) else type(error).__name__
        message = Message(text=context.t("model.down", cause=cause), drill=False)
        await context.tell(await staffing.duty_officers(context), message, Priority.REMINDER)


@job("second_opinion", failed=_failed)
async def weigh(services: Services, telling_id: int) -> None:
    async with services.context() as context:
        telling = await Telling.find(context.db, telling_id)
    texts = {text for _, readings in (unweighed(telling) if telling else []) for text in readings}
    chances = {text: await services.model.chance(text) for text in texts}
    if chances:
        async with services.context() as context:
            if telling := await Telling.find(context.db, telling_id):
                await _take(context, telling, chances)


async def _take(context: Context, telling: Telling, chances: dict[str, float]) -> None:
    """Words that have come or changed meanwhile have a job of their own."""
    for part, readings in unweighed(telling):
        if readings <= chances.keys():
            part.opinion = danger.opinion_of(max(chances[text] for text in readings))
    await telling.save(context.db)
    may_matter = telling.at_risk_since or any(part.opinion is Opinion.DANGER for part in telling.parts)
    if not may_matter or telling.state == "cancelled" or questions.asks_about_danger(telling):
        return
    told, was_seen = read_telling(telling, context.township), telling.is_seen
    if told.suspected or told.doubted:
        heard = Heard(telling, await telling_parts.go_on(context, telling), told.facts)
        if told.suspected and questions.asks_about_danger(telling):
            await _ask_the_sender(context, heard, was_seen)


async def _ask_the_sender(context: Context, heard: Heard, was_seen: bool) -> None:
    """As the first reply would have, had the rules seen the danger. Not in a group, nor by SMS."""
    telling = heard.telling
    if tellings.is_overheard(telling) or telling.owner.startswith(f"{SMS}:"):
        return
    turn = await context.turn_for(telling.owner)
    if turn.person.id:
        await turn.reply(await replies.draw(turn, heard))
    elif not was_seen:
        await context.send(telling.chat, Message(text=context.t("join.passed_on"), drill=False))
