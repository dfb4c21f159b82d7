"""Where other subjects say which messages answer them: a callout, the village round, a request for a pin."""

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from bot.eoc.intake.situation import Awaited
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import Handler, registering

Step = Callable[[Turn], Awaitable[bool]]


class Answering(NamedTuple):
    fits: Step
    take: Step


ANSWERS: dict[Awaited, Answering] = {}


def answers(what: Awaited, fits: Step) -> Callable[[Handler], Handler]:
    """`fits(turn)` says whether the message is such an answer, and changes nothing.

    If the router agrees, the handler takes it, and returns True if it also holds something for the desk.
    """
    return registering(ANSWERS, what, lambda take: Answering(fits, take))


async def answered_by(turn: Turn) -> Awaited | None:
    """A text message can be forged, so it answers only an alarm that was texted."""
    for what in [Awaited.TEXTED_ALARM] if turn.update.forgeable else list(Awaited)[1:]:
        if await ANSWERS[what].fits(turn):
            return what
    return None
