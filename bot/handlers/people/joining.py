"""Invite codes, strangers, and asking to join."""

from datetime import timedelta

from bot.chat import Card, ChatEvent, Message, clip, lines, press
from bot.eoc.intake import tellings
from bot.eoc.intake.situation import Awaited
from bot.eoc.people import invites, roster, staffing
from bot.eoc.rescues import teams
from bot.eoc.rights import ANYONE, COMMANDERS, DESK, STRANGERS
from bot.flows.forms.people import JOIN_REQUEST
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.commands import keyboard
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_chat_event, view
from bot.handlers.intake.awaited import answers
from bot.handlers.intake.receipts import for_strangers
from bot.problem import Problem
from storage import rate_limits
from storage.drafts import Draft
from storage.outbox import Priority
from storage.people import JoinRequest, Person, Role
from storage.teams import Team

_HOUR = timedelta(hours=1)
_MOST_REQUESTS = 3  # in an hour, from one stranger


@command("start", ANYONE, public=True)
async def start(turn: Turn, words: str = "") -> None:
    if not turn.update.private:
        return
    code = invites.as_code(words)
    if code and (team := await teams.join(turn, turn.chat, code, clip(turn.update.sender_name, 40))):
        await tellings.pass_on_held(turn, turn.chat)
        member = await Person.at(turn.db, turn.chat) or turn.person
        await turn.reply(Message(text=turn.t("teams.welcome", team=team.name), menu=keyboard(turn, member)))
        await turn.reply(Card("team", team.id))
    elif turn.person.role != Role.STRANGER:
        await turn.reply(await _welcome(turn, turn.person, "join.already"))
    elif words:
        await _try_code(turn, invites.as_code(words) or words)
    else:
        await turn.reply(for_strangers(turn))


async def _is_a_code(turn: Turn) -> bool:
    """From a stranger, anything of that shape, unless it may be their name in the form to join."""
    code = invites.as_code(turn.update.text) if turn.update.private else None
    if not code or code.isdigit():
        return False
    is_trying = turn.person.role == Role.STRANGER and not await Draft.active(turn.db, turn.chat)
    return is_trying or bool(await Person.invited_by(turn.db, code) or await Team.with_code(turn.db, code))


@answers(Awaited.INVITE_CODE, _is_a_code)
async def code_alone(turn: Turn) -> bool:
    await start(turn, turn.update.text)
    return False


@on_chat_event("followed")
async def followed(turn: Turn, _: ChatEvent) -> None:
    if turn.update.reply_token:  # where no /start follows
        await start(turn)


@button("ask_to_join", STRANGERS)
async def ask_to_join(turn: Turn) -> None:
    if await JoinRequest.waiting(turn.db, turn.chat):
        raise Problem("join.still_waiting")
    await tellings.pass_on_held(turn, turn.chat)
    await forms.begin(turn, JOIN_REQUEST, subject="join", answers={"name": clip(turn.update.sender_name, 40)})


@forms.submitted(JOIN_REQUEST, STRANGERS)
async def request(turn: Turn, session: FormSession) -> None:
    if not await rate_limits.allows(turn.db, "join_request", turn.chat, turn.now, _MOST_REQUESTS, _HOUR):
        raise Problem("join.too_many_requests")
    asked = await JoinRequest(address=session.draft.owner, **session.values).add(turn.db)
    await turn.tell(await staffing.duty_officers(turn), Card("join_request", asked.id), Priority.CARD)
    await turn.reply(turn.t("join.requested"))


@view("join_request", live=True)
async def request_card(context: Context, subjects: list[str], chat: str) -> Message:
    t, asked = context.t, await JoinRequest.get(context.db, int(subjects[0]))
    who = " ".join(filter(None, [asked.name, asked.village, asked.phone]))
    if asked.granted is not None:
        text = t("join.was_granted" if asked.granted else "join.was_refused", name=asked.answered_by)
        return Message(title=t("join.request_title"), text=lines(who, text))
    answers = [
        press(t("join.grant"), "answer_join", asked.id, 1),
        press(t("join.refuse"), "answer_join", asked.id, 0),
    ]
    known = await roster.who_it_may_be(context, asked)
    relink = [[press(t("join.relink", name=person.name), "relink", asked.id, person.id)] for person in known]
    hint = t("join.relink_hint", who=t.join([case_text.person(each) for each in known])) if known else ""
    text = lines(who, hint, t("join.request_hint"))
    return Message(title=t("join.request_title"), text=text, buttons=[*relink, answers])


@button("relink", DESK)
async def relink(turn: Turn, request_id: int, person_id: int) -> None:
    asked, person = await JoinRequest.get(turn.db, request_id), await Person.get(turn.db, person_id)
    await roster.relink(turn, turn.person, asked, person)
    await turn.send(asked.address, await _welcome(turn, person))
    await turn.refresh(Card("join_request", asked.id))
    await turn.redraw(Card("join_request", asked.id))


@button("answer_join", DESK)
async def answer_request(turn: Turn, request_id: int, grant: int) -> None:
    asked = await JoinRequest.get(turn.db, request_id)
    if person := await roster.answer_request(turn, turn.person, asked, grant=bool(grant)):
        await turn.send(asked.address, await _welcome(turn, person))
    elif not grant:
        await turn.send(asked.address, turn.t("join.refused"), Priority.NOTE)
    await turn.refresh(Card("join_request", asked.id))
    await turn.redraw(Card("join_request", asked.id))


async def _try_code(turn: Turn, code: str) -> None:
    person = await invites.join(turn, turn.chat, code, clip(turn.update.sender_name, 40))
    if person:
        await tellings.pass_on_held(turn, turn.chat)
    if person and (asked := await JoinRequest.waiting(turn.db, turn.chat)):
        await asked.model_copy(update={"granted": True, "answered_by": person.name}).save(turn.db)
        await turn.refresh(Card("join_request", asked.id))
    await turn.reply(
        await _welcome(turn, person) if person else for_strangers(turn, turn.t("join.wrong_code"))
    )


async def _welcome(context: Context, person: Person, title: str = "join.welcome") -> Message:
    t = context.t
    post = t.join(list(filter(None, [t(f"role.{person.role}"), person.unit, person.village])))
    set_up = COMMANDERS(person, context.township) and not await staffing.eoc_chats(context)
    text = lines(t("join.you_are", township=context.township.name, post=post), t("menu.how_to_report"))
    return Message(
        title=t(title, name=person.name),
        text="\n\n".join(filter(None, [text, t("join.set_up") if set_up else ""])),
        menu=keyboard(context, person),
    )
