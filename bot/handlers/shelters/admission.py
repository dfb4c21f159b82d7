"""Signing in at a shelter opens its residents' data, so staff ask and its manager or the desk admits them."""

from datetime import timedelta

from bot.chat import Message, press
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF, require
from bot.eoc.shelters import openings
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.shelters import registers
from bot.handlers.shelters import text as shelter_text
from bot.problem import Problem
from storage import rate_limits
from storage.people import Person
from storage.shelters import Opening, Shelter

_ASK_AGAIN = timedelta(minutes=10)  # a press sooner than this rings nobody


async def ask(turn: Turn, opening: Opening) -> None:
    """The manager is asked first. If they cannot be reached or have not answered, the duty officers are."""
    t, person, key = turn.t, turn.person, f"{opening.id}:{turn.person.id}"
    require(STAFF, person, turn.township)
    if opening.state == "closed":
        raise Problem("shelter.is_closed")
    if await registers.signed_in(turn, person, opening):
        raise Problem("shelter.already_signed_in", name=person.name)
    if await rate_limits.count(turn.db, "admission", key, turn.now - _ASK_AGAIN):
        raise Problem("shelter.admit.waiting")
    manager = await Person.get(turn.db, opening.manager_id)
    asked_before = await rate_limits.count(turn.db, "admission", key, turn.now - 6 * _ASK_AGAIN)
    asked = [] if manager.removed or asked_before else await staffing.reachable(turn, [manager])
    asked = asked or await staffing.duty_officers(turn)
    await rate_limits.add(turn.db, "admission", key, turn.now)
    answers = [
        press(t("shelter.admit.yes"), "shelter_admit", opening.id, person.id, 1),
        press(t("shelter.admit.no"), "shelter_admit", opening.id, person.id, 0),
    ]
    question = t(
        "shelter.admit.question", name=registers.label_of(person), shelter=await _name(turn, opening)
    )
    await turn.tell(asked, Message(text=question, buttons=[answers], drill=opening.drill))
    text = t("shelter.admit.asked", names=t.join([each.name for each in asked]))
    await turn.reply(Message(text=text, drill=opening.drill))


@button("shelter_admit")
async def answer(turn: Turn, opening_id: int, person_id: int, admitted: int) -> None:
    opening, person = await Opening.get(turn.db, opening_id), await Person.get(turn.db, person_id)
    await openings.check(turn, turn.person, opening, "ordered", "open", "closing")
    if person.removed:
        raise Problem("chat.old_button")
    if await registers.signed_in(turn, person, opening):
        raise Problem("shelter.already_signed_in", name=person.name)
    if admitted:
        await registers.sign_in(turn, opening, person)
    key = "shelter.admit.admitted" if admitted else "shelter.admit.refused"
    message = Message(
        text=turn.t(key, name=person.name, by=turn.person.name, shelter=await _name(turn, opening)),
        buttons=[[shelter_text.to_panel(turn, opening)]],
        drill=opening.drill,
    )
    await turn.tell([person], message)
    await turn.redraw(message)


async def _name(turn: Turn, opening: Opening) -> str:
    return shelter_text.short_name(await Shelter.get(turn.db, opening.shelter_id))
