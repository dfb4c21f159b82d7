"""Ordering a shelter opened or closed, naming its manager, and confirming that it is done."""

from bot.chat import Message, lines, press
from bot.eoc.people import staffing
from bot.eoc.rights import COMMANDERS
from bot.eoc.shelters import openings
from bot.eoc.shelters.standing import standing_of
from bot.flows.forms.shelters import SHELTER_MANAGER, SHELTER_ORDER
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.shelters import registers
from bot.handlers.shelters import text as shelter_text
from bot.handlers.shelters.panel import panel
from bot.problem import Problem
from storage.people import Person
from storage.shelters import Opening, Shelter


@button("shelter_order", COMMANDERS)
async def begin_order(turn: Turn, shelter_id: int = 0) -> None:
    event, listed = await turn.event(), await Shelter.in_use(turn.db)
    drill = bool(event and event.drill)
    taken = {each.shelter_id for each in await Opening.running(turn.db) if not (drill or each.drill)}
    free = {str(shelter.id): _label(turn, shelter) for shelter in listed if shelter.id not in taken}
    chosen = await Shelter.get(turn.db, shelter_id) if shelter_id else None
    if chosen and str(chosen.id) not in free:
        raise Problem("shelter.is_retired" if chosen.retired else "shelter.already_ordered", name=chosen.name)
    if not free:
        raise Problem("shelter.all_ordered" if listed else "shelter.none_listed")
    await turn.go_private()
    session = await forms.new_session(turn, SHELTER_ORDER)
    session.picks.update(shelter=list(free.items()), manager=await _candidates(turn, chosen))
    if chosen:
        session.choose("shelter", str(chosen.id))
    if drill:
        session.guess("real", False)
    await forms.show(turn, session)


@forms.submitted(SHELTER_ORDER, COMMANDERS)
async def order(turn: Turn, session: FormSession) -> None:
    answers, manager = session.answers, await _manager(turn, session)
    shelter = await Shelter.get(turn.db, int(answers["shelter"]["id"]))
    drill, reason = answers.get("real") is False, answers.get("reason", "")
    opening = await openings.order_open(turn, turn.person, shelter, manager, drill=drill, reason=reason)
    await _receipt(turn, opening)


@button("shelter_manager", COMMANDERS)
async def choose_manager(turn: Turn, opening_id: int) -> None:
    shelter = await Shelter.get(turn.db, (await Opening.get(turn.db, opening_id)).shelter_id)
    picks = {"manager": await _candidates(turn, shelter)}
    await forms.begin(turn, SHELTER_MANAGER, subject=opening_id, heading=shelter.name, picks=picks)


@forms.submitted(SHELTER_MANAGER, COMMANDERS)
async def change_manager(turn: Turn, session: FormSession) -> None:
    opening = await Opening.get(turn.db, int(session.draft.subject))
    await openings.change_manager(turn, turn.person, opening, await _manager(turn, session))
    await _receipt(turn, opening)


@button("shelter_opened")
async def confirm_open(turn: Turn, opening_id: int) -> None:
    opening = await Opening.get(turn.db, opening_id)
    await openings.confirm_open(turn, turn.person, opening)
    if turn.person.id == opening.manager_id:
        await registers.sign_in(turn, opening, turn.person)
    await _show(turn, opening, "shelter.order.confirmed")


@button("shelter_close", COMMANDERS)
async def ask_to_close(turn: Turn, opening_id: int) -> None:
    await _ask(turn, await Opening.get(turn.db, opening_id), "ask_close", "close_yes", "shelter_close_yes")


@button("shelter_close_yes", COMMANDERS)
async def order_closed(turn: Turn, opening_id: int) -> None:
    opening = await Opening.get(turn.db, opening_id)
    await openings.order_closed(turn, turn.person, opening)
    await _receipt(turn, opening)


@button("shelter_keep", COMMANDERS)
async def keep_open(turn: Turn, opening_id: int) -> None:
    opening = await Opening.get(turn.db, opening_id)
    await openings.keep_open(turn, turn.person, opening)
    await _receipt(turn, opening)


@button("shelter_closed")
async def confirm_closed(turn: Turn, opening_id: int, gone: int = 0) -> None:
    """Closing checks everyone out, so the button carries how many the presser said have gone."""
    opening = await Opening.get(turn.db, opening_id)
    await openings.check(turn, turn.person, opening, "closing")
    if (people := (await standing_of(turn.db, opening)).people) > gone:
        await _ask(turn, opening, "ask_all_gone", "all_gone", "shelter_closed", people)
        return
    await openings.confirm_closed(turn, turn.person, opening)
    await _show(turn, opening, "shelter.order.closed")


async def _ask(turn: Turn, opening: Opening, question: str, label: str, action: str, *extra: int) -> None:
    t, standing = turn.t, await standing_of(turn.db, opening)
    yes = press(t(f"shelter.button.{label}"), action, opening.id, *extra)
    await turn.reply(
        Message(
            title=t("shelter.title", name=standing.shelter.name),
            text=t(f"shelter.order.{question}", people=standing.people),
            buttons=[[yes], [shelter_text.to_panel(turn, opening, t("shelter.button.back"))]],
            drill=opening.drill,
        )
    )


async def _show(turn: Turn, opening: Opening, remark: str) -> None:
    await turn.run_listeners()  # so that the report it now owes is among its buttons
    await turn.go_private()
    await turn.reply(await panel(turn, opening, turn.t(remark)))


async def _receipt(turn: Turn, opening: Opening) -> None:
    t, manager = turn.t, await Person.get(turn.db, opening.manager_id)
    told = "shelter.order.sent" if await staffing.reachable(turn, [manager]) else "shelter.order.phone"
    text = lines(
        shelter_text.one_line(turn, await standing_of(turn.db, opening)),
        t(told, name=manager.name, phone=manager.phone or ""),
    )
    buttons = [shelter_text.to_panel(turn, opening)]
    buttons += (
        [press(t("shelter.button.order_another"), "shelter_order")] if opening.state == "ordered" else []
    )
    await turn.reply(Message(text=text, buttons=[buttons], drill=opening.drill))


async def _manager(turn: Turn, session: FormSession) -> Person:
    return await Person.get(turn.db, int(session.answers["manager"]["id"]))


async def _candidates(turn: Turn, shelter: Shelter | None) -> list[tuple[str, str]]:
    """Everyone: first those tied to this shelter, then those who have run one, and the commanders last."""
    past = await Opening.every(turn.db)
    managers = {each.manager_id for each in past}
    its_own = {each.manager_id for each in past if shelter and each.shelter_id == shelter.id}

    def rank(person: Person) -> tuple[bool, ...]:
        local = shelter and (person.name == shelter.contact or person.village == (shelter.village or ""))
        return (
            person.id not in its_own,
            not local,
            person.id not in managers,
            COMMANDERS(person, turn.township),
        )

    people = sorted(await Person.roster(turn.db), key=rank)
    return [(str(person.id), registers.label_of(person)) for person in people]


def _label(turn: Turn, shelter: Shelter) -> str:
    facts = [shelter.village, turn.t("shelter.people", people=shelter.capacity) if shelter.capacity else ""]
    about = " ".join(filter(None, facts))
    return shelter_text.short_name(shelter) + (f"（{about}）" if about else "")
