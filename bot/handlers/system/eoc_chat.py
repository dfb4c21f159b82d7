"""Which chat is the EOC's: one on each platform, followed wherever it moves."""

from datetime import timedelta

from bot.chat import Card, ChatEvent, Message, channel_of, press, room_of
from bot.eoc.people import invites, staffing
from bot.eoc.rights import ANYONE, COMMANDERS, require
from bot.handlers.cases.notifications import urgency
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_chat_event
from bot.problem import Problem
from storage import facts, rate_limits
from storage.cases import Case
from storage.outbox import Outgoing, Priority
from storage.people import Role

_CAUGHT_UP = 100  # undecided cases posted to a new chat
_SHUT_OUT_NOTICE_EVERY = timedelta(hours=6)
JOINED_GROUP = "joined_group:"  # a fact for each, so that `doctor` can ask whether the bot hears there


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
            await turn.send(chat, Card("case", case.id), urgency(case, Priority.APPROVAL))


@on_chat_event("moved")
async def moved(turn: Turn, happening: ChatEvent) -> None:
    old = turn.update.chat
    if await turn.is_eoc(old):
        await facts.remember(turn.db, staffing.EOC_CHAT + channel_of(old), happening.detail)
    await facts.forget(turn.db, JOINED_GROUP + old)
    await facts.remember(turn.db, JOINED_GROUP + happening.detail, "")
    await Outgoing.redirect(turn.db, old, happening.detail)


@on_chat_event("added")
async def added(turn: Turn, _: ChatEvent) -> None:
    await facts.remember(turn.db, JOINED_GROUP + turn.update.chat, "")
    if not await turn.is_eoc(turn.update.chat) and (turn.person.id or turn.update.reply_token):
        await turn.send(turn.update.chat, turn.t("eoc.hello"), Priority.REPLY)


@on_chat_event("removed")
async def removed(turn: Turn, _: ChatEvent) -> None:
    """Cards go to the desk's private chats until a new one is chosen."""
    await facts.forget(turn.db, JOINED_GROUP + turn.update.chat)
    if await _lose(turn, turn.update.chat):
        await _tell_desk(turn, "eoc.lost", turn.update.chat)


@on_chat_event("connected")
async def connected(turn: Turn, happening: ChatEvent) -> None:
    await facts.remember(turn.db, invites.INVITE_LINK + channel_of(turn.update.chat), happening.detail)


async def shut_out(context: Context, chat: str) -> None:
    """A send was refused there. It stays the EOC's chat and each message tries it first, as it may reopen."""
    if not await rate_limits.count(context.db, "shut_out", chat, context.now - _SHUT_OUT_NOTICE_EVERY):
        await rate_limits.add(context.db, "shut_out", chat, context.now)
        await _tell_desk(context, "alarm.shut_out", chat)


async def _tell_desk(context: Context, key: str, chat: str) -> None:
    desk = [*await staffing.commanders(context), *await staffing.duty_officers(context)]
    await context.tell(desk, context.t(key, app=context.t(f"channel.{channel_of(chat)}")), Priority.FAULT)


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
            await context.announce(Card("case", case.id), urgency(case, Priority.APPROVAL))
    return True
