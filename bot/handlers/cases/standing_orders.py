"""Giving and withdrawing standing orders."""

from bot.chat import Message, lines, press
from bot.eoc.cases import bulk, standing_orders
from bot.eoc.rights import COMMANDERS, STAFF
from bot.flows.forms.cases import STANDING_ORDER
from bot.flows.session import FormSession
from bot.handlers.cases import actions
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, status_part
from storage.cases import Case, Status
from storage.categories import Category
from storage.people import Person
from storage.standing_orders import StandingOrder


@command("standing", COMMANDERS, section="command", order=30)
async def list_orders(turn: Turn) -> None:
    t, orders = turn.t, await StandingOrder.in_force(turn.db, turn.now)
    if not orders:
        await start_order(turn)
        return
    buttons = [
        [press(t("standing.withdraw", category=_kind(turn, o)), "withdraw_order", o.id)] for o in orders
    ]
    buttons.insert(0, [press(t("standing.another"), "give_order")])
    await turn.reply(Message(title=t("standing.title"), text=await in_force(turn), buttons=buttons))


@button("give_order", COMMANDERS)
async def start_order(turn: Turn) -> None:
    await forms.begin(turn, STANDING_ORDER, remark=turn.t("standing.explanation"))


@forms.submitted(STANDING_ORDER, COMMANDERS)
async def give(turn: Turn, session: FormSession) -> None:
    kind = session.answers["category"]
    order = await standing_orders.give(
        turn, turn.person, None if kind == "all" else Category(kind), session.answers["hours"]
    )
    withdrawal = press(turn.t("standing.withdraw", category=_kind(turn, order)), "withdraw_order", order.id)
    message = Message(title=turn.t("standing.title"), text=await _line(turn, order), buttons=[[withdrawal]])
    waiting = [
        case.id
        for case in await Case.with_status(turn.db, Status.PENDING, bulk.MOST_AT_ONCE)
        if standing_orders.covers(order, case)
    ]
    if cover := await actions.button_for(turn, "approve", waiting):
        message.text = lines(message.text, turn.t("standing.already_waiting"))
        message.buttons.insert(0, cover)
    await turn.reply(message)
    await turn.announce(message, besides=turn.chat)


@button("withdraw_order", COMMANDERS)
async def withdraw(turn: Turn, order_id: int) -> None:
    order = await StandingOrder.get(turn.db, order_id)
    await standing_orders.withdraw(turn, turn.person, order)
    text = turn.t("standing.withdrawn", category=_kind(turn, order), name=turn.person.name)
    await turn.reply(text)
    await turn.announce(text, besides=turn.chat)


@status_part(STAFF)
async def in_force(context: Context) -> str:
    return lines(
        *[await _line(context, order) for order in await StandingOrder.in_force(context.db, context.now)]
    )


async def _line(context: Context, order: StandingOrder) -> str:
    giver = await Person.get(context.db, order.giver_id)
    return context.t(
        "standing.line", name=giver.name, category=_kind(context, order), until=context.time(order.until)
    )


def _kind(context: Context, order: StandingOrder) -> str:
    return context.t(f"category.{order.category or 'all'}")
