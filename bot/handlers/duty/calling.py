"""Sending a callout of one's own, or a contact test."""

from bot.chat import Message, press
from bot.eoc import callouts, staffing
from bot.eoc.rights import DESK
from bot.flows.forms.callout import CALLOUT, CONTACT_TEST
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.routes import command
from bot.handlers.scene import Turn
from bot.problem import Problem
from storage.callouts import Callout
from storage.people import Person


@command("callout", DESK, section="command", order=10)
async def compose(turn: Turn, words: str) -> None:
    sheet = await forms.new_sheet(turn, CALLOUT)
    if words:
        sheet.add_words(words)
    if not await turn.event():
        sheet.skip("attend")
    await forms.show(turn, sheet)


@command("contacttest", DESK, section="command", order=11)
async def choose_whom_to_test(turn: Turn) -> None:
    await forms.begin(turn, CONTACT_TEST, remark=turn.t("calling.about_the_test"))


async def _count_heads(turn: Turn, sheet: Sheet, message: Message) -> None:
    if not sheet.missing:
        message.text += "\n" + turn.t("calling.head_count", count=len(await _audience(turn, sheet)))


@forms.submitted(CALLOUT, DESK, annotate=_count_heads)
async def send_callout(turn: Turn, sheet: Sheet) -> None:
    people, attend = await _somebody(turn, sheet), sheet.answers.get("attend", False)
    if attend and not await turn.event():
        raise Problem("calling.nowhere_to_sign_in")
    words = sheet.answers["words"]
    await _receipt(
        turn, await callouts.send(turn, turn.person, people, callouts.MESSAGE, words=words, attend=attend)
    )


@forms.submitted(CONTACT_TEST, DESK, annotate=_count_heads)
async def send_test(turn: Turn, sheet: Sheet) -> None:
    await _receipt(turn, await callouts.send(turn, turn.person, await _somebody(turn, sheet), callouts.TEST))


async def _receipt(turn: Turn, callout: Callout) -> None:
    follow = press(turn.t("calling.see_answers"), "roll_call", callout.id)
    await turn.reply(Message(text=turn.t("calling.sent"), buttons=[[follow]]))


async def _somebody(turn: Turn, sheet: Sheet) -> list[Person]:
    if people := await _audience(turn, sheet):
        return people
    raise Problem("calling.nobody")


async def _audience(turn: Turn, sheet: Sheet) -> list[Person]:
    answers = sheet.values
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
