"""How many left each village, refuse to, or were not at home."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc import reminding
from bot.eoc.evacuation import evacuations, vulnerable
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.flows.forms.evacuation import EVACUATION_COUNT
from bot.handlers.attention import chasing
from bot.handlers.core.commands import TIMELY
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, deadline, on_logged, status_part, view
from bot.handlers.duty.text import some
from bot.handlers.evacuation.orders import ORDERS, PURPOSE, called
from bot.handlers.evacuation.vulnerable import roll_buttons
from bot.handlers.losses.totals import worded
from bot.handlers.registers import writing
from bot.handlers.registers.nesting import entry_in
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import About, Subject
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.log import LogLine
from storage.loss_kinds import EVACUEES
from storage.outbox import Priority
from storage.people import Person

_DEADLINE: Final = "evacuation_counts"
_TIME_TO_COUNT = timedelta(minutes=30)
_OFFERED, _ROLLS_OFFERED = 30, 15  # villages


def _villages_of(person: Person, order: Entry) -> list[str]:
    """A chief answers for their own village. The police, the desk and a substitute may for any."""
    villages: list[str] = order.answers["villages"]
    return [person.village] if person.village in villages else villages


async def _find(context: Context, key: str) -> Subject:
    order_id, _, village = key.partition("-")
    order = await entry_in(context, order_id, [evacuations.ORDER])
    if village not in context.township.area.village_names:
        raise Problem("chat.old_button")
    keepers = [person.id for person in await called(context, order) if village in _villages_of(person, order)]
    above = await ORDERS.subject_of(context, order)
    return Subject(evacuations.key_of(order, village), above.event_id, above.drill, village, keepers=keepers)


async def _choices(turn: Turn) -> dict[str, str]:
    orders = await evacuations.still_in_force(turn)
    keys = {v: evacuations.key_of(order, v) for order in orders for v in order.answers["villages"]}
    return {key: village for village, key in list(keys.items())[:_OFFERED]}


async def _saved(turn: Turn, count: Entry, before: Entry | None) -> str:
    """The centre's phones ring only when someone refuses, which is for it to act on."""
    village = evacuations.village_of(count)
    figures = (await evacuations.by_village(turn.db, count.event_id)).get(village, {})
    if not figures:
        return ""
    text = turn.t("evacuation.now", village=village, figures=worded(turn, figures, EVACUEES))
    message = Message(text=text, drill=(await COUNTS.subject_of(turn, count)).drill)
    if "note" in count.answers:  # it may name residents, so it opens in private
        message.buttons = [[press(turn.t("evacuation.read_note"), "entry", count.id)]]
    await turn.announce(
        message, Priority.CARD if figures.get("refusing") else Priority.NOTE, besides=turn.chat
    )
    carried_over = figures.keys() - count.answers.keys()  # otherwise the entry below says the same
    return lines(text if carried_over or before else "", turn.t("evacuation.report_again"))


async def _state(context: Context, count: Entry) -> str:
    return context.t("evacuation.as_of", time=context.time(count.made_at))


COUNTS = writing.declare(
    Register(
        EVACUATION_COUNT,
        headline=("evacuated",),
        about=About("village", _find, _choices),
        hub="evacuation",
        saved=_saved,
        state=_state,
    )
)


@on_logged("callout.sent")
async def start_the_clock(context: Context, line: LogLine) -> None:
    if line.facts["purpose"] == PURPOSE:
        await Deadline.arm(context.db, _DEADLINE, line.facts["subject"], context.now + _TIME_TO_COUNT)


@on_logged("callout.acknowledged")
async def ask_for_counts(context: Context, line: LogLine) -> None:
    if line.facts["purpose"] == PURPOSE:
        person = await Person.get(context.db, line.facts["person_id"])
        priority = Priority.REPLY if person.id == line.actor_id else Priority.CARD
        await context.tell([person], Card("evacuation_counts", line.facts["subject"]), priority)


@deadline(_DEADLINE)
async def chase(context: Context, due: Deadline) -> None:
    order = await Entry.get(context.db, int(due.subject))
    if silent := await _silent(context, order):
        people = [person for person in await called(context, order) if person.village in silent]
        people += await staffing.duty_officers(context)
        await chasing.chase(context, Card("evacuation_late", order.id), people, Priority.CARD)


@view("evacuation_late")
async def draw_reminder(context: Context, subjects: list[str], chat: str) -> Message | None:
    if not (silent := await _silent(context, await Entry.get(context.db, int(subjects[0])))):
        return None
    in_short = Message(text=context.t("evacuation.silent", villages=some(context, silent)))
    return await draw(context, subjects, chat) or in_short


async def _silent(context: Context, order: Entry) -> list[str]:
    """The villages with no count, or with vulnerable people unaccounted for."""
    if not evacuations.in_force(order) or await reminding.drill_is_over(context, order.event_id):
        return []
    uncounted = await evacuations.uncounted(context.db, order)
    return list(dict.fromkeys([*uncounted, *await vulnerable.unaccounted(context.db, order)]))


@button("evacuation_counts", STAFF)
async def show_counts(turn: Turn, order_id: int) -> None:
    order = await entry_in(turn, str(order_id), [evacuations.ORDER])
    await turn.go_private()
    await turn.reply(Card("evacuation_counts", order.id))


async def _sent_to_me(turn: Turn) -> list[Entry]:
    orders = await evacuations.still_in_force(turn)
    return [
        order for order in orders if turn.person.id in [person.id for person in await called(turn, order)]
    ]


async def _has_an_order(turn: Turn) -> bool:
    return bool(await _sent_to_me(turn))


TIMELY["evacuated"] = _has_an_order


@command("evacuated")
async def find_my_orders(turn: Turn) -> None:
    staff = STAFF(turn.person, turn.township)
    if not (mine := await (evacuations.still_in_force(turn) if staff else _sent_to_me(turn))):
        raise Problem("evacuation.none_for_you")
    for order in mine[-3:]:
        await turn.reply(Card("evacuation_counts", order.id))


@view("evacuation_counts")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, order = context.t, await Entry.get(context.db, int(subjects[0]))
    if not (viewer := await Person.at(context.db, chat)):
        return None
    counted = evacuations.latest(await evacuations.counts_under(context.db, order))
    villages = sorted(_villages_of(viewer, order), key=lambda village: village in counted)
    figures = {village: worded(context, counted.get(village, {}), EVACUEES) for village in villages}
    texts = [t("flow.line", label=v, answer=figures[v] or t("evacuation.no_count")) for v in villages]
    buttons = [
        press(t("evacuation.report", village=v), "entry_add", COUNTS.name, evacuations.key_of(order, v))
        for v in villages[:_OFFERED]
    ]
    unaccounted = await vulnerable.unaccounted(context.db, order)
    villages.sort(key=lambda village: village not in unaccounted)
    rolls = (await roll_buttons(context, viewer, order, villages))[:_ROLLS_OFFERED]
    theirs = {village: count for village, count in unaccounted.items() if village in villages}
    return Message(
        title=t("evacuation.counts_title"),
        text=lines(clip(lines(*texts), 3000), t("evacuation.please_count"), _unaccounted(context, theirs)),
        buttons=[*rows(rolls, 1), *rows(buttons, 1 if len(buttons) < 4 else 2)],
        drill=(await ORDERS.subject_of(context, order)).drill,
    )


def _unaccounted(context: Context, counts: dict[str, int]) -> str:
    """It names nobody, so it may go to a group."""
    villages = some(context, [f"{village} {count}" for village, count in counts.items()])
    return (
        context.t("vulnerable.unaccounted", count=sum(counts.values()), villages=villages) if counts else ""
    )


@status_part(STAFF)
async def evacuation_totals(context: Context) -> str:
    """While the centre is closed, only if an order is in force."""
    t, event, orders = context.t, await context.event(), await evacuations.still_in_force(context)
    event_id = event.id if event else orders[-1].event_id if orders else None
    totals = await evacuations.totals(context.db, event_id) if event or orders else {}
    silent = [village for order in orders for village in await evacuations.uncounted(context.db, order)]
    waiting = {v: n for order in orders for v, n in (await vulnerable.unaccounted(context.db, order)).items()}
    return lines(
        t("evacuation.in_force", villages=some(context, evacuations.villages_under(orders)))
        if orders
        else "",
        t("evacuation.status", figures=worded(context, totals, EVACUEES)) if totals else "",
        t("evacuation.silent", villages=some(context, list(dict.fromkeys(silent)))) if silent else "",
        _unaccounted(context, waiting),
    )
