"""Answering a callout in words, as many people do whatever buttons they are shown."""

from bot.chat import Card, clip
from bot.eoc.callouts import calling
from bot.eoc.intake.situation import Awaited
from bot.eoc.people import staffing
from bot.handlers.callouts.calls import take_answer
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command
from bot.handlers.duty import text as duty_text
from bot.handlers.intake.awaited import answers
from bot.problem import Problem
from bot.reading.reports.remarks import read_remarks
from bot.reading.reports.replies import read_reply
from storage.callouts import Answer, Call, Callout


@command("unavailable")
async def decline(turn: Turn) -> None:
    if not await _answer_latest(turn, "declined"):
        raise Problem("callout.none_to_decline")


async def _may_answer_a_call(turn: Turn) -> bool:
    update = turn.update
    if not (update.private and turn.person.id) or update.media:
        return False
    reply = read_reply(update.text)
    if "declined" in reply.says or read_remarks(update.text).refuses:
        return bool(await _calls(turn, "declined", 0))
    return "acknowledged" in reply.says and bool(await _calls(turn, "acknowledged", reply.minutes))


@answers(Awaited.CALLOUT, _may_answer_a_call)
async def in_their_own_words(turn: Turn) -> bool:
    """Only a bare yes or a plain no counts. Anything else gets the two buttons, and goes to the desk."""
    text = turn.update.text
    reply, reading = read_reply(text), turn.read(text)
    if reply.says == {"acknowledged"} and not reply.has_more:
        await _answer_latest(turn, "acknowledged", reply.minutes)
        return False
    if "declined" in reply.says:
        await _answer_latest(turn, "declined", words=text)
    else:
        await turn.reply(turn.t("callout.press_to_answer"))
        await turn.reply(
            Card("call", (await _calls(turn, "declined", 0) or await _calls(turn, "acknowledged", 1))[-1].id)
        )
    is_a_report = reading.life_at_risk or (reading.sure and reading.address)
    if reply.has_more and not is_a_report:
        await _pass_on_reason(turn)
    return bool(is_a_report)


async def _answer_latest(turn: Turn, given: Answer, minutes: int = 0, words: str = "") -> bool:
    """Says whether there was a call to answer."""
    if calls := await _calls(turn, given, minutes):
        await take_answer(turn, calls[-1], given, minutes if calls[-1].arrive_by else 0, words)
    return bool(calls)


async def _calls(turn: Turn, given: Answer, minutes: int) -> list[Call]:
    """Those that such an answer could be to. Someone on their way may still name a time, or drop out."""
    calls = await calling.awaiting(turn, turn.person)
    if given == "declined":
        calls = [call for call in calls if not await _is_a_test(turn, call)]
    if not calls and (minutes or given == "declined"):
        calls = [call for call in await calling.to_attend(turn, turn.person.id) if not call.arrived_at]
    return calls


async def _pass_on_reason(turn: Turn) -> None:
    """It may be a cry for help in words that the reader does not know, so a person reads it."""
    text = turn.t("callout.reason", who=duty_text.contact(turn.person), words=clip(turn.update.text, 500))
    others = [officer for officer in await staffing.duty_officers(turn) if officer.id != turn.person.id]
    await (turn.tell(others, text) if others else turn.announce(text, besides=turn.chat))


async def _is_a_test(turn: Turn, call: Call) -> bool:
    return (await Callout.get(turn.db, call.callout_id)).purpose == calling.TEST
