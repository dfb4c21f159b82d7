"""Which chat is the EOC's: one on each platform, followed wherever it moves."""

from bot.chat import Card, ChatEvent, Message, channel_of, press, room_of
from bot.eoc.people import invites, staffing
from bot.eoc.rights import ANYONE, COMMANDERS, require
from bot.handlers.cases.notifications import urgency
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_chat_event
from bot.problem import Problem
from storage import facts
from storage.cases import Case
from storage.outbox import Outgoing, Priority
from storage.people import Role

_CAUGHT_UP = 100  # undecided cases posted to a new chat


@command("eoc", ANYONE, public=True)
async def choose(turn: Turn, words: str = "") -> None:
    """A channel's post and an anonymous admin's carry no name, but a press does."""
    turn.chat = turn.update.chat
    if not turn.update.sender:
        await turn.reply(
            Message(text=turn.t("eoc.press_to_confirm"), buttons=[[press(turn.t("eoc.confirm"), "eoc")]])
        )
    elif turn.person.role == Role.STRANGER:
        raise Problem("join.stranger_pressed")
    elif words.strip().lower() == "off":
        require(COMMANDERS, turn.person, turn.township)
        await _lose(turn, turn.update.chat)
        await turn.reply(turn.t("eoc.unset"))
    else:
        await confirm(turn)


@button("eoc", COMMANDERS)
async def confirm(turn: Turn) -> None:
    require(COMMANDERS, turn.person, turn.township)
    if turn.update.private:
        raise Problem("eoc.not_here")
    chat = turn.chat = turn.update.chat
    key = staffing.EOC_CHAT + channel_of(chat)
    before = await facts.recall(turn.db, key)
    await turn.redraw(
        Message(title=turn.t("eoc.set_title", township=turn.township.name), text=turn.t("eoc.set"))
    )
    if before == chat:
        return
    if before:
        await Outgoing.redirect(turn.db, before, chat)
    await facts.remember(turn.db, key, chat)
    await turn.log("eoc.chosen", turn.person, channel=channel_of(chat))
    for case in await Case.still_open(turn.db, _CAUGHT_UP):
        if case.decided_at is None:
            await turn.send(chat, Card("case", case.id), urgency(case))


@on_chat_event("moved")
async def moved(turn: Turn, happening: ChatEvent) -> None:
    old = turn.update.chat
    if await turn.is_eoc(old):
        await facts.remember(turn.db, staffing.EOC_CHAT + channel_of(old), happening.detail)
    await Outgoing.redirect(turn.db, old, happening.detail)


@on_chat_event("added")
async def added(turn: Turn, _: ChatEvent) -> None:
    if not await turn.is_eoc(turn.update.chat) and (turn.person.id or turn.update.reply_token):
        await turn.send(turn.update.chat, turn.t("eoc.hello"), Priority.REPLY)


@on_chat_event("removed")
async def removed(turn: Turn, _: ChatEvent) -> None:
    await lost(turn, turn.update.chat)


@on_chat_event("connected")
async def connected(turn: Turn, happening: ChatEvent) -> None:
    await facts.remember(turn.db, invites.INVITE_LINK + channel_of(turn.update.chat), happening.detail)


async def lost(context: Context, chat: str) -> None:
    """The bot can no longer post there. Cards go to the desk's private chats until a new one is chosen."""
    if await _lose(context, chat):
        text = context.t("eoc.lost", app=context.t(f"channel.{channel_of(chat)}"))
        desk = [*await staffing.commanders(context), *await staffing.duty_officers(context)]
        await context.tell(desk, text, Priority.CALLOUT)


async def _lose(context: Context, chat: str) -> bool:
    key = staffing.EOC_CHAT + channel_of(chat)
    ours = await facts.recall(context.db, key)
    if not ours or room_of(ours) != room_of(chat):
        return False
    await facts.forget(context.db, key)
    await Outgoing.forget_chat(context.db, ours)
    await context.log("eoc.lost", None, channel=channel_of(chat))
    for case in await Case.still_open(context.db, _CAUGHT_UP):
        if case.decided_at is None and not await staffing.eoc_chats(context):
            await context.announce(Card("case", case.id), urgency(case))
    return True
