"""When a handler fails: the sender is told to phone, and the desk gets the words and can run them again."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, Update, lines, press
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, view
from bot.problem import Problem
from bot.reading.excerpts import excerpt
from storage.deadlines import Deadline
from storage.inbox import Incoming
from storage.outbox import Priority
from storage.people import Person, Role
from storage.tellings import Telling

_SET_ASIDE: Final = "set_aside"  # the view and the deadline
_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=2), timedelta(minutes=16)


async def apologise(turn: Turn) -> None:
    """The message may have been a report. Words of danger are chased until someone answers for them."""
    update = turn.update
    if update.sender and not update.news and (update.private or update.press):
        await turn.send(update.sender, turn.t("fault.sorry"), Priority.REPLY)
    incoming = await Incoming.with_key(turn.db, update.key)
    if incoming and _is_dangerous(turn, await _words(turn, update)):
        await _ring(turn, incoming, Priority.RESCUE, stage=0)
    elif incoming and not update.news and turn.person.role != Role.STRANGER:
        await turn.tell(await staffing.duty_officers(turn), Card(_SET_ASIDE, incoming.id), Priority.FAULT)
    else:
        await turn.report_fault(update.news.kind if update.news else "message")


@deadline(_SET_ASIDE)
async def chase(context: Context, due: Deadline) -> None:
    if incoming := await Incoming.still_set_aside(context.db, int(due.subject)):
        await _ring(context, incoming, Priority.UNANSWERED, due.stage)


@view(_SET_ASIDE)
async def notice(context: Context, subjects: list[str], chat: str) -> Message | None:
    if not (incoming := await Incoming.still_set_aside(context.db, int(subjects[0]))):
        return None
    t, update = context.t, Update.model_validate_json(incoming.body)
    person, words = await Person.at(context.db, update.sender), await _words(context, update)
    who = (
        f"{person.name} {person.phone or ''}".strip()
        if person
        else t("alarm.stranger", name=update.sender_name)
    )
    pin = f"{update.pin.latitude:.6f}, {update.pin.longitude:.6f}" if update.pin else ""
    danger = _is_dangerous(context, words)
    return Message(
        title=t("set_aside.danger_title" if danger else "fault.title"),
        text=lines(t("fault.set_aside", who=who), excerpt(words, 1500), pin),
        buttons=[
            [
                press(t("set_aside.run_again"), "run_again", incoming.id),
                press(t("set_aside.dealt_with"), "dealt_with", incoming.id),
            ]
        ],
        urgent=danger,
    )


@button("run_again", DESK)
async def run_again(turn: Turn, incoming_id: int) -> None:
    incoming = await _take(turn, incoming_id)
    await incoming.run_again(turn.db)
    await turn.reply(turn.t("set_aside.running"))


@button("dealt_with", DESK)
async def dealt_with(turn: Turn, incoming_id: int) -> None:
    incoming = await _take(turn, incoming_id)
    await incoming.finish(turn.db)
    await turn.reply(turn.t("set_aside.closed", name=turn.person.name))


async def _take(turn: Turn, incoming_id: int) -> Incoming:
    if not (incoming := await Incoming.still_set_aside(turn.db, incoming_id)):
        raise Problem("set_aside.already")
    await Deadline.disarm(turn.db, _SET_ASIDE, incoming.id)
    return incoming


async def _ring(context: Context, incoming: Incoming, priority: Priority, stage: int) -> None:
    card = Card(_SET_ASIDE, incoming.id)
    await context.announce(card, priority)
    await context.tell(await staffing.duty_officers(context), card, priority)
    if stage:
        await context.tell(await staffing.commanders(context), card, priority)
    wait = min(_FIRST_WAIT * 2 ** min(stage, 8), _LONGEST_WAIT)
    await Deadline.arm(context.db, _SET_ASIDE, incoming.id, context.now + wait, stage + 1)


async def _words(context: Context, update: Update) -> str:
    """With those of the sender's open report, since a failed 送出 has none of its own."""
    latest = await Telling.recent(context.db, update.sender or "", update.sent_at - _LONGEST_WAIT, 1)
    return lines(*(each.words for each in latest if each.state == "open" and not each.is_seen), update.text)


def _is_dangerous(context: Context, words: str) -> bool:
    try:
        return bool(words) and context.read(words).life_at_risk
    except Exception:  # the reader may be what failed, so a person must judge
        return True
