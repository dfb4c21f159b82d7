"""Answering a callout in words, as many people do whatever buttons they are shown."""

from bot.chat import clip, room_of
from bot.eoc.callouts import calling
from bot.eoc.people import staffing
from bot.handlers.callouts.calls import take_answer
from bot.handlers.cases import crew_replies
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command, on_message
from bot.handlers.duty import text as duty_text
from bot.problem import NotACommand, Problem
from bot.reading.reports.replies import read_reply
from storage import case_messages
from storage.callouts import Answer, Call, Callout


@command("acknowledge")
async def acknowledge(turn: Turn) -> None:
    if await case_messages.case_of(turn.db, room_of(turn.update.chat), turn.update.quotes):
        raise NotACommand("callout.noted")  # it is about the case that it quotes
    if not (await crew_replies.takes_an_order(turn) or await _answer_latest(turn, "acknowledged")):
        await turn.reply(turn.t("callout.noted"))


@command("unavailable")
async def decline(turn: Turn) -> None:
    if not await _answer_latest(turn, "declined"):
        raise Problem("callout.none_to_decline")


@on_message
async def in_their_own_words(turn: Turn) -> bool:
    """The answer is taken, and whatever else may be news goes on to become a report."""
    update = turn.update
    if not (update.private and turn.person.id) or update.edited or update.media:
        return False
    reply, reading = read_reply(update.text), turn.read(update.text)
    if "declined" in reply.says:
        if not await _answer_latest(turn, "declined", words=update.text):
            return False
        is_news = reading.category or reading.danger
        if reply.has_more and not is_news:
            await _pass_on_reason(turn)
        return not is_news
    if "acknowledged" not in reply.says:
        return False
    answered = await _answer_latest(turn, "acknowledged", reply.minutes)
    if reply.has_more or (reading.chatter and not answered):
        return False
    if not answered:
        await turn.reply(turn.t("callout.noted"))
    return True


async def _answer_latest(turn: Turn, given: Answer, minutes: int = 0, words: str = "") -> bool:
    """Says whether there was a call to answer. Someone on their way may still name a time, or drop out."""
    calls = await calling.awaiting(turn, turn.person)
    if given == "declined":
        calls = [call for call in calls if not await _is_a_test(turn, call)]
    if not calls and (minutes or given == "declined"):
        calls = [call for call in await calling.to_attend(turn, turn.person.id) if not call.arrived_at]
    if calls:
        await take_answer(turn, calls[-1], given, minutes if calls[-1].arrive_by else 0, words)
    return bool(calls)


async def _pass_on_reason(turn: Turn) -> None:
    """It may be a cry for help in words that the reader does not know, so a person reads it."""
    text = turn.t("callout.reason", who=duty_text.contact(turn.person), words=clip(turn.update.text, 500))
    others = [officer for officer in await staffing.duty_officers(turn) if officer.id != turn.person.id]
    await (turn.tell(others, text) if others else turn.announce(text, besides=turn.chat))


async def _is_a_test(turn: Turn, call: Call) -> bool:
    return (await Callout.get(turn.db, call.callout_id)).purpose == calling.TEST
