"""Sending a callout of one's own, or a contact test."""

from bot.chat import Message, press
from bot.eoc.callouts import calling
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.flows.forms.callouts import CALLOUT, CONTACT_TEST
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command
from bot.problem import Problem
from storage.callouts import Callout
from storage.people import Person


@command("callout", DESK, section="command", order=10)
async def compose(turn: Turn, words: str) -> None:
    session = await forms.new_session(turn, CALLOUT)
    if words:
        session.add_words(words)
    if not await turn.event():
        session.skip("attend")
    await forms.show(turn, session)


@command("contacttest", DESK, section="command", order=11)
async def choose_whom_to_test(turn: Turn) -> None:
    await forms.begin(turn, CONTACT_TEST, remark=turn.t("calling.about_the_test"))


async def _count_heads(turn: Turn, session: FormSession, message: Message) -> None:
    if not session.missing:
        message.text += "\n" + turn.t("calling.head_count", count=len(await _audience(turn, session)))


@forms.submitted(CALLOUT, DESK, annotate=_count_heads)
async def send_callout(turn: Turn, session: FormSession) -> None:
    people, attend = await _somebody(turn, session), session.answers.get("attend", False)
    if attend and not await turn.event():
        raise Problem("calling.nowhere_to_sign_in")
    words = session.answers["words"]
    await _receipt(
        turn, await calling.send(turn, turn.person, people, calling.MESSAGE, words=words, attend=attend)
    )


@forms.submitted(CONTACT_TEST, DESK, annotate=_count_heads)
async def send_test(turn: Turn, session: FormSession) -> None:
    await _receipt(turn, await calling.send(turn, turn.person, await _somebody(turn, session), calling.TEST))


async def _receipt(turn: Turn, callout: Callout) -> None:
    follow = press(turn.t("calling.see_answers"), "roll_call", callout.id)
    await turn.reply(Message(text=turn.t("calling.sent"), buttons=[[follow]]))


async def _somebody(turn: Turn, session: FormSession) -> list[Person]:
    if people := await _audience(turn, session):
        return people
    raise Problem("calling.nobody")


async def _audience(turn: Turn, session: FormSession) -> list[Person]:
    answers = session.values
    match answers["audience"]:
        case "on_duty":
            people = await staffing.on_duty(turn)
        case "units":
            people = await Person.in_units(turn.db, answers["called_units"])
        case "roles":
            people = await Person.with_roles(turn.db, answers["called_roles"])
        case "villages":
            people = [p for p in await Person.roster(turn.db) if p.village in answers["called_villages"]]
        case _:
            people = await Person.roster(turn.db)
    return [person for person in people if person.id != turn.person.id]
