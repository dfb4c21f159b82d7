"""An evacuation order goes to each village's chief and the police as a callout."""

from bot.chat import Button, Message, lines, press
from bot.eoc.callouts import calling, roll_call
from bot.eoc.evacuation import evacuations, vulnerable
from bot.eoc.people import staffing
from bot.eoc.people.specialists import units_of
from bot.eoc.rights import COMMANDERS
from bot.flows.forms.evacuation import EVACUATION_ORDER
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, on_logged
from bot.handlers.duty.text import some
from bot.handlers.registers import showing, writing
from bot.handlers.registers.listing import hub
from bot.handlers.registers.register import Register, changeable
from bot.handlers.registers.subjects import Subject
from storage.callouts import Call, Callout
from storage.entries import Entry
from storage.log import LogLine
from storage.people import Person

PURPOSE = "evacuation"
_IN_THE_SENTENCE = ("villages", "force", "police")

hub("evacuation", order=21, outstanding=evacuations.still_in_force)


async def called(context: Context, order: Entry) -> list[Person]:
    """With their substitutes."""
    callout = await Callout.about(context.db, PURPOSE, order.id)
    calls = await Call.standing(context.db, callout.id) if callout else []
    return [p for p in await Person.among(context.db, [call.person_id for call in calls]) if not p.removed]


async def _prepare_order(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not entry and (police := units_of("police", turn.township)):
        session.answers["police"] = police


async def _order_saved(turn: Turn, order: Entry, before: Entry | None) -> str:
    """A changed order is sent again, to be acknowledged again."""
    t, live = turn.t, evacuations.in_force(order)
    earlier = await called(turn, order) if before and evacuations.in_force(before) else []
    if callout := await Callout.about(turn.db, PURPOSE, order.id):
        await calling.end(turn, callout)
    chiefs = [p for p in await Person.roster(turn.db) if p.village in order.answers["villages"]]
    police = await Person.in_units(turn.db, order.answers.get("police", []))
    if before and earlier:
        await _call_off(turn, before, order, earlier)
    if not live:
        return ""
    villages = order.answers["villages"]
    to_tick = t("vulnerable.in_the_order") if await vulnerable.listed(turn.db, villages) else ""
    purged = await vulnerable.purged_villages(turn.db, villages)
    words = lines(t("evacuation.changed") if earlier else "", _worded(turn, order), to_tick)
    drill = (await ORDERS.subject_of(turn, order)).drill
    people = [*chiefs, *police]
    await calling.send(turn, turn.person, people, PURPOSE, words=words, subject=order.id, drill=drill)
    reached = await staffing.reachable(turn, people)
    unreached = [v for v in order.answers["villages"] if all(person.village != v for person in reached)]
    return lines(
        t("evacuation.no_chief", villages=some(turn, unreached)) if unreached else "",
        "" if any(person in reached for person in police) else t("evacuation.no_police"),
        t("vulnerable.purged", villages=some(turn, purged)) if purged else "",
    )


def _worded(context: Context, order: Entry) -> str:
    """What to do comes first, as a sentence."""
    filled = ORDERS.filled(context, order)
    what = context.t(f"evacuation.do.{order.answers['force']}", villages=filled.shown("villages"))
    filled.answers = {key: answer for key, answer in order.answers.items() if key not in _IN_THE_SENTENCE}
    return lines(what, *filled.summary())


async def _call_off(turn: Turn, before: Entry, order: Entry, told: list[Person]) -> None:
    """For each village that no order covers any longer."""
    drill, standing = (await ORDERS.subject_of(turn, order)).drill, await evacuations.still_in_force(turn)
    alike = [each for each in standing if (await ORDERS.subject_of(turn, each)).drill == drill]
    covered = evacuations.villages_under(alike)
    kept = order.answers["villages"] if evacuations.in_force(order) else []
    if not (dropped := [village for village in before.answers["villages"] if village not in kept]):
        return
    key = "evacuation.lifted" if "lifted_at" in order.answers else "evacuation.cancelled"
    still = [village for village in dropped if village in covered]
    text = lines(
        turn.t(key, serial=order.serial, villages=turn.t.join(dropped)),
        turn.t("evacuation.other_order", villages=turn.t.join(still)) if still else "",
    )
    message = Message(text=text, drill=drill)
    await turn.tell([person for person in told if person.village not in kept], message)
    await turn.announce(message, besides=turn.chat)


async def _order_state(context: Context, order: Entry) -> str:
    callout = await Callout.about(context.db, PURPOSE, order.id)
    if not callout or not evacuations.in_force(order):
        return context.t("evacuation.is_lifted")
    calls, villages = await roll_call.of(context, callout), len(order.answers["villages"])
    return context.t(
        "evacuation.progress",
        acknowledged=calls.counts["acknowledged"],
        called=len(calls.lines),
        counted=villages - len(await evacuations.uncounted(context.db, order)),
        villages=villages,
    )


async def _order_actions(turn: Turn, order: Entry) -> list[Button]:
    buttons = [press(turn.t("form.evacuation_count.title"), "evacuation_counts", order.id)]
    if evacuations.in_force(order) and COMMANDERS(turn.person, turn.township):
        buttons.append(press(turn.t("evacuation.lift"), "evacuation_lift", order.id))
    return buttons


ORDERS = writing.declare(
    Register(
        EVACUATION_ORDER,
        headline=("villages", "force"),
        writers=COMMANDERS,
        hub="evacuation",
        prepare=_prepare_order,
        saved=_order_saved,
        state=_order_state,
        actions=_order_actions,
    )
)


@button("evacuation_lift", COMMANDERS)
async def lift(turn: Turn, order_id: int, confirmed: int = 0) -> None:
    t, (register, subject, order) = turn.t, await changeable(turn, order_id)
    if register is not ORDERS or not evacuations.in_force(order):
        await turn.reply(await showing.entry_message(turn, register, subject, order))
    elif confirmed:
        await turn.redraw(await writing.revise(turn, order.id, {"lifted_at": turn.now.isoformat()}))
    else:
        question = t("evacuation.lift_question", villages=t.join(order.answers["villages"]))
        yes = press(t("evacuation.lift_yes"), "evacuation_lift", order.id, 1)
        no = press(t("register.void_no"), "entry", order.id)
        await turn.reply(Message(text=question, buttons=[[yes, no]], drill=subject.drill))


@on_logged("event.opened")
async def adopt_orders(context: Context, line: LogLine) -> None:
    if (event := await context.event()) and not event.drill:
        await evacuations.adopt(context.db, event.id)


@on_logged("event.closed")
async def say_that_orders_stand(context: Context, line: LogLine) -> None:
    """Otherwise the news that the centre has closed reads as an all-clear."""
    for order in await evacuations.still_in_force(context):
        if order.event_id == line.event_id:
            text = context.t("evacuation.still_in_force", villages=some(context, order.answers["villages"]))
            await context.tell(await called(context, order), Message(text=text, drill=False))
