"""The test card of `eocbot doctor --send`. The command arms a deadline, and reads the answers as facts."""

from typing import Final

from bot.chat import Message, channel_of, press
from bot.eoc.people import staffing
from bot.eoc.rights import ROSTER
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline
from storage import facts
from storage.database import Db
from storage.deadlines import Deadline
from storage.outbox import Priority

DEADLINE: Final = "trial_card"  # its subject is the trial's number


def photo_of(trial: int | str) -> str:
    return f"outgoing/trial-{trial}.jpg"


async def answer_to(db: Db, trial: int, chat: str) -> str | None:
    number, _, answer = (await facts.recall(db, _fact(chat)) or "").partition(" ")
    return answer if number == str(trial) else None


async def last_was_seen(db: Db, chat: str) -> bool:
    return (await facts.recall(db, _fact(chat)) or "").endswith(" seen")


@deadline(DEADLINE)
async def send(context: Context, due: Deadline) -> None:
    t = context.t
    card = Message(
        title=t("trial.title"),
        text=t("trial.text"),
        photos=[photo_of(due.subject)],
        buttons=[
            [press(t("trial.seen"), "trial", due.subject, "seen")],
            [press(t("trial.no_photo"), "trial", due.subject, "no_photo")],
        ],
        drill=False,
    )
    for chat in await staffing.eoc_chats(context):
        await context.send(chat, card, Priority.CALLOUT)


@button("trial", ROSTER)
async def answered(turn: Turn, trial: int, answer: str) -> None:
    seen = answer == "seen"
    await facts.remember(turn.db, _fact(turn.update.chat), f"{trial} {'seen' if seen else 'no_photo'}")
    text = turn.t("trial.passed" if seen else "trial.photo_missing", name=turn.person.name)
    await turn.reply(Message(title=turn.t("trial.title"), text=text, drill=False))


def _fact(chat: str) -> str:
    return f"trial_card:{channel_of(chat)}"
