"""The exact texts: 1 or 2, which only answer an alarm texted to that number, and a crew's 完成 115-0001."""

import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from bot.chat import CASE_NUMBER
from bot.eoc.callouts import calling
from bot.eoc.cases import working
from bot.eoc.cases.deciding import Overtaken
from bot.eoc.intake.situation import Awaited
from bot.eoc.rescues import endings
from bot.handlers.core.context import Turn
from bot.handlers.intake import replies
from bot.handlers.intake.awaited import answers
from bot.handlers.sms import text as sms_text
from bot.reading.reports.replies import read_reply
from bot.reading.reports.rescue_words import read_ending
from locales import in_every_language
from storage.callouts import Answer, Call, Callout
from storage.cases import Case, Status
from storage.people import Person
from storage.texted_alarms import TextedAlarm

_DIGITS: dict[str, Answer] = {"1": "acknowledged", "2": "declined"}
_DIGIT = re.compile(r"\W*(?:回覆?)?\s*([12])(?!\d)(.*)", re.DOTALL)


class TextedAnswer(NamedTuple):
    given: Answer
    minutes: int  # until they arrive
    number: str  # of the case, if they named one
    has_more: bool  # the rest may be news


class _Question(NamedTuple):
    alarm: TextedAlarm
    person: Person
    about: Case | Call
    name: str
    waiting: bool


def read_answer(text: str) -> TextedAnswer | None:
    """A digit counts alone or with words that agree, since 「2 人受困」 begins with one too."""
    text = unicodedata.normalize("NFKC", text)
    number, text = found[0] if (found := CASE_NUMBER.search(text)) else "", CASE_NUMBER.sub(" ", text)
    if digit := _DIGIT.fullmatch(text):
        given, rest = _DIGITS[digit[1]], read_reply(digit[2])
        if not rest.has_more and rest.says <= {given}:
            return TextedAnswer(given, rest.minutes, number, has_more=False)
    reply = read_reply(text)
    said = next((each for each in reversed(_DIGITS.values()) if each in reply.says), None)
    return TextedAnswer(said, reply.minutes, number, reply.has_more) if said else None


async def _is_an_exact_text(turn: Turn) -> bool:
    if not turn.person.id:
        return False
    return bool((read_answer(turn.update.text) and await _texted(turn)) or await _case_to_finish(turn))


@answers(Awaited.TEXTED_ALARM, _is_an_exact_text)
async def answer_by_text(turn: Turn) -> bool:
    if case := await _case_to_finish(turn):
        await turn.log("sms.answered", turn.person, case, words=turn.update.text, what=case.number)
        await endings.report_in_words(turn, turn.person, case, _after_the_number(turn), [])
        await replies.text_back(
            turn, turn.t("sms.some_remain" if case.is_open else "sms.finished", what=case.number)
        )
        return False
    answer = read_answer(turn.update.text)
    if answer and (said := await _take(turn, answer)):
        await replies.text_back(turn, said)
    return bool(answer and answer.has_more)


async def _case_to_finish(turn: Turn) -> Case | None:
    """The text is 完成 and one number, from the unit that has the case. The desk's is only words.

    Nothing more may follow, except what came of a rescue.
    """
    text = unicodedata.normalize("NFKC", turn.update.text)
    if len(numbers := list(CASE_NUMBER.finditer(text))) != 1:
        return None
    before, after = (re.sub(r"\W", "", each).casefold() for each in text.split(numbers[0][0], 1))
    case, keywords = (
        await Case.numbered(turn.db, *map(int, numbers[0].groups())),
        in_every_language("command.finish.keyword"),
    )
    if not (case and case.unit == turn.person.unit and working.is_in_hand(turn.person, case)):
        return None
    tells_its_ending = (
        before in keywords
        and case.life_at_risk
        and read_ending(_after_the_number(turn), case.remaining).ending
    )
    return case if before + after in keywords or tells_its_ending else None


def _after_the_number(turn: Turn) -> str:
    rest = CASE_NUMBER.split(unicodedata.normalize("NFKC", turn.update.text))[-1].strip()
    return "" if rest.casefold() in in_every_language("command.finish.keyword") else rest


async def _texted(turn: Turn) -> list[TextedAlarm]:
    return await TextedAlarm.to_phone(
        turn.db, turn.person.phone or "", turn.now - sms_text.ANSWERABLE_FOR, turn.sent_at
    )


async def _take(turn: Turn, answer: TextedAnswer) -> str | None:
    """Answers the newest alarm that waits for them, or else changes their last answer.

    Returns what to text back, or None if it answers nothing.
    """
    t, texted = turn.t, await _texted(turn)
    newest = {(alarm.person_id, alarm.kind, alarm.subject): alarm for alarm in reversed(texted)}
    standing = [question for alarm in newest.values() if (question := await _question(turn, alarm))]
    meant = [question for question in standing if answer.number in ("", question.name)]
    if not meant:
        return t("sms.nothing_waits") if texted else None
    question = max(meant, key=lambda each: (each.waiting, each.alarm.id))
    if answer.has_more and isinstance(question.about, Case) and not question.waiting:
        return None  # 「過不去，需要怪手」 is news of a rescue in hand, and does not give it up
    await _record(turn, question, answer)
    others = sum(each.waiting for each in standing if each is not question)
    return t(f"sms.{answer.given}", what=question.name) + (t("sms.more_wait", count=others) if others else "")


async def _question(turn: Turn, alarm: TextedAlarm) -> _Question | None:
    person = await Person.get(turn.db, alarm.person_id)
    if alarm.kind == "rescue" and sms_text.is_asked(person, case := await Case.get(turn.db, alarm.subject)):
        untaken = case.status == Status.ASSIGNED or person.unit in case.assisting
        return _Question(alarm, person, case, case.number, untaken and not alarm.answered)
    if alarm.kind == "call":
        call = await Call.get(turn.db, alarm.subject)
        callout = await Callout.get(turn.db, call.callout_id)
        if not (callout.ended_at or call.released_at or (call.arrived_at and call.answer)):
            return _Question(alarm, person, call, await sms_text.call_title(turn, callout), not call.answer)
    return None


async def _record(turn: Turn, question: _Question, answer: TextedAnswer) -> None:
    """The log says that it came by SMS, so that a forged one can be traced."""
    alarm, person, about, name, _ = question
    alarm.answered = True
    await alarm.save(turn.db)
    await turn.log(
        "sms.answered", person, about if isinstance(about, Case) else None, words=turn.update.text, what=name
    )
    if isinstance(about, Call):
        await calling.answer(turn, person, about, answer.given, answer.minutes if about.arrive_by else 0)
    elif answer.given == "acknowledged":
        with suppress(Overtaken):  # a colleague was quicker
            await working.accept(turn, person, about)
    elif about.taker_id in (None, person.id) or person.unit in about.assisting:
        await working.decline(turn, person, about)
