"""保全名冊 in the chat: each village's list, and the roll that its chief ticks off under an order."""

from dataclasses import replace
from datetime import timedelta

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.evacuation import evacuations, vulnerable
from bot.eoc.evacuation.vulnerable import Resident
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.flows.form import Filled
from bot.flows.forms.evacuation import VULNERABLE, VULNERABLE_CHECK
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, view
from bot.handlers.evacuation.orders import ORDERS, called
from bot.handlers.registers import writing
from bot.handlers.registers.listing import show_list
from bot.handlers.registers.nesting import entry_in
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import About, Subject
from bot.problem import Problem
from storage import rate_limits
from storage.entries import Entry
from storage.people import Person

_PAGE = 6
_OFFERED = 30  # villages
_QUIET = timedelta(minutes=30)  # after the desk is told of trouble in a village


async def _village(context: Context, name: str) -> Subject:
    if name not in context.township.area.village_names:
        raise Problem("chat.old_button")
    chiefs = [person.id for person in await Person.roster(context.db) if person.village == name]
    return Subject(name, None, False, name, keepers=chiefs)


async def _villages(turn: Turn) -> dict[str, str]:
    return {name: name for name in turn.township.area.village_names}


RESIDENTS = writing.declare(
    Register(
        VULNERABLE,
        headline=("name", "needs"),
        about=About("village", _village, _villages),
        writers=DESK,
        readers=DESK,
        hub="evacuation",
        standing=True,
    )
)


@command("vulnerable", lambda person, township: bool(person.village) or DESK(person, township))
async def my_list(turn: Turn) -> None:
    """Under an order a chief gets the roll to tick off, and otherwise the list to keep up."""
    village = "" if DESK(turn.person, turn.township) else turn.person.village or ""
    orders = [each for each in await evacuations.still_in_force(turn) if village in each.answers["villages"]]
    if orders:
        await show_roll(turn, evacuations.key_of(orders[-1], village), 0)
    else:
        await show_list(turn, RESIDENTS.name, village, 0)


async def _order_and_village(context: Context, key: str) -> tuple[Entry, str]:
    order_id, _, village = key.partition("-")
    return await entry_in(context, order_id, [evacuations.ORDER]), village


async def _under_an_order(context: Context, key: str) -> Subject:
    """A chief's substitute may see it too, once the order has passed to them."""
    order, name = await _order_and_village(context, key)
    village, above = await _village(context, name), await ORDERS.subject_of(context, order)
    substitutes = {chief.substitute_id for chief in await Person.among(context.db, village.keepers)}
    standing_in = [person.id for person in await called(context, order) if person.id in substitutes]
    return replace(
        village,
        key=evacuations.key_of(order, name),
        event_id=above.event_id,
        drill=above.drill,
        keepers=[*village.keepers, *standing_in],
        home=press(context.t("vulnerable.to_roll"), "vulnerable_roll", key, 0),
    )


async def _ordered_villages(turn: Turn) -> dict[str, str]:
    orders = await evacuations.still_in_force(turn)
    keys = {
        v: evacuations.key_of(order, v)
        for order in orders
        for v in await vulnerable.unaccounted(turn.db, order)
    }
    return {key: village for village, key in list(keys.items())[:_OFFERED]}


async def _roll(context: Context, key: str) -> list[Resident]:
    return await vulnerable.roll(context.db, *await _order_and_village(context, key))


def picked(resident: Entry) -> dict[str, str]:
    return {"id": str(resident.id), "name": clip(f"#{resident.serial} {resident.answers['name']}", 24)}


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    picks = [picked(each.entry) for each in await _roll(turn, subject.key)]
    session.picks["household"] = [(pick["id"], pick["name"]) for pick in picks]


async def _checked(turn: Turn, check: Entry, before: Entry | None) -> str:
    """Someone who cannot get out is a rescue. The desk hears of a refusal or a silence, but not of each."""
    outcome = check.answers["outcome"]
    if check.voided or (before and before.answers["outcome"] == outcome):
        return ""
    if outcome == "needs_rescue":
        drill = (await CHECKS.subject_of(turn, check)).drill
        case = await vulnerable.send_rescuers(turn, turn.person, check, drill=drill)
        return turn.t("vulnerable.rescue_sent", number=case.number, unit=case.unit)
    if outcome not in ("refusing", "unreachable"):
        return ""
    if not await rate_limits.count(turn.db, "vulnerable", check.subject, turn.now - _QUIET):
        await rate_limits.add(turn.db, "vulnerable", check.subject, turn.now)
        desk = [person for person in await staffing.duty_officers(turn) if person.id != turn.person.id]
        await turn.tell(desk, Card("vulnerable_roll", check.subject))
    return turn.t("vulnerable.stays_listed")


CHECKS = writing.declare(
    Register(
        VULNERABLE_CHECK,
        headline=("household", "outcome"),
        about=About("roll", _under_an_order, _ordered_villages),
        writers=DESK,
        readers=DESK,
        hub="evacuation",
        prepare=_prepare,
        saved=_checked,
    )
)


async def roll_buttons(context: Context, viewer: Person, order: Entry, villages: list[str]) -> list[Button]:
    """To the roll of each of these villages that has one which the viewer may see."""
    buttons = []
    for village in villages:
        key = evacuations.key_of(order, village)
        if (people := await _roll(context, key)) and await _may_see(context, viewer, key):
            left = sum(not each.is_safe for each in people)
            label = context.t(
                "vulnerable.open_roll" if left else "vulnerable.open_done", village=village, count=left
            )
            buttons.append(press(label, "vulnerable_roll", key, 0))
    return buttons


async def _may_see(context: Context, viewer: Person, key: str) -> bool:
    return DESK(viewer, context.township) or viewer.id in (await _under_an_order(context, key)).keepers


async def _open(turn: Turn, key: str) -> None:
    if not await _may_see(turn, turn.person, key):
        raise RESIDENTS.refusal(turn)
    await turn.go_private()


@button("vulnerable_roll")
async def show_roll(turn: Turn, key: str, page: int) -> None:
    await _open(turn, key)
    await (turn.redraw if page else turn.reply)(await roll_message(turn, key, page))


@view("vulnerable_roll")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    viewer = await Person.at(context.db, chat)
    if not viewer or not await _may_see(context, viewer, subjects[0]):
        return None
    return await roll_message(context, subjects[0], 0)


async def _resident(turn: Turn, key: str, resident_id: int) -> Resident:
    await _open(turn, key)
    for each in await _roll(turn, key):
        if each.entry.id == resident_id:
            return each
    raise Problem("chat.old_button")


@button("vulnerable_left")
async def tick_off(turn: Turn, key: str, resident_id: int, page: int) -> None:
    resident = await _resident(turn, key, resident_id)
    who = picked(resident.entry)
    if resident.outcome != "evacuated":
        subject = await _under_an_order(turn, key)
        await writing.add(turn, CHECKS, subject, {"household": who, "outcome": "evacuated"})
    message = await roll_message(turn, key, page)
    message.text = lines(turn.t("vulnerable.ticked", name=who["name"]), message.text)
    await turn.redraw(message)


@button("vulnerable_other")
async def ask_how(turn: Turn, key: str, resident_id: int) -> None:
    """One more press, and no 送出 to forget."""
    resident = await _resident(turn, key, resident_id)
    buttons = [
        [press(label, "vulnerable_is", key, resident_id, outcome)]
        for outcome, label in _outcomes(turn).items()
    ]
    subject = await _under_an_order(turn, key)
    text = lines(_described(turn, resident), turn.t("form.vulnerable_check.outcome.ask"))
    await turn.reply(Message(text=text, buttons=buttons, drill=subject.drill))


@button("vulnerable_is")
async def record(turn: Turn, key: str, resident_id: int, outcome: str) -> None:
    resident, subject = await _resident(turn, key, resident_id), await _under_an_order(turn, key)
    if outcome not in _outcomes(turn):
        raise Problem("chat.old_button")
    if outcome == resident.outcome:
        await turn.reply(await roll_message(turn, key, 0))
        return
    answers = {"household": picked(resident.entry), "outcome": outcome}
    await turn.redraw(await writing.add(turn, CHECKS, subject, answers))


def _outcomes(context: Context) -> dict[str, str]:
    return VULNERABLE_CHECK["outcome"].options(Filled(VULNERABLE_CHECK, {}, context.township, context.now))


def _described(context: Context, resident: Resident) -> str:
    answers = resident.entry.answers
    state = CHECKS.filled(context, resident.check).shown("outcome") if resident.check else ""
    facts = [clip(answers[key], 60) for key in ("address", "phone", "needs") if key in answers]
    return lines(
        "｜".join([picked(resident.entry)["name"], *facts]),
        context.t("vulnerable.contact", contact=clip(answers["contact"], 60)) if "contact" in answers else "",
        context.t("vulnerable.last_word", state=state) if state else "",
    )


async def roll_message(context: Context, key: str, page: int) -> Message:
    """Only those not yet safe, so that it shortens as the chief works down it."""
    t, subject, people = context.t, await _under_an_order(context, key), await _roll(context, key)
    left = sorted((each for each in people if not each.is_safe), key=lambda each: each.check is None)
    shown = ListPage(left, page, _PAGE)
    buttons = []
    for each in shown.items:
        name = clip(picked(each.entry)["name"], 10)
        buttons.append(
            [
                press(t("vulnerable.left", name=name), "vulnerable_left", key, each.entry.id, shown.number),
                press(
                    t("vulnerable.other", serial=each.entry.serial), "vulnerable_other", key, each.entry.id
                ),
            ]
        )
    paging = shown.buttons(t, lambda label, to: press(label, "vulnerable_roll", key, to))
    summary = t("vulnerable.progress" if left else "vulnerable.all_safe", left=len(left), count=len(people))
    return Message(
        title=t("vulnerable.title", village=subject.name),
        text="\n\n".join([summary, *(_described(context, each) for each in shown.items)]),
        buttons=[*buttons, [*paging, press(t("vulnerable.checks"), "entries", CHECKS.name, key, 0)]],
        drill=subject.drill,
    )
