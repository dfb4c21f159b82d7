"""The register of flooded homes, which the desk reviews, approves and marks paid in batches."""

from collections import Counter
from typing import cast, get_args
from weakref import WeakKeyDictionary

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.losses import homes
from bot.eoc.losses.homes import Home, State, Step
from bot.eoc.rights import DESK
from bot.flows.forms.homes import FLOODED_HOME
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.drafts import checksum
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button
from bot.handlers.registers import showing, writing
from bot.handlers.registers.nesting import reference
from bot.handlers.registers.register import Register, readable
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event

_PAGE = 10
_BATCHES: tuple[Step, ...] = ("approve", "pay")
# A list asks for the state of each of its entries, and each depends on all the others.
_REVIEWED: WeakKeyDictionary[Context, dict[int, Home]] = WeakKeyDictionary()


@button("homes", DESK)
async def review(turn: Turn, event_id: int, village: int, page: int) -> None:
    """`village` counts from 1 in the township's list, and 0 is all of them."""
    await turn.go_private()
    await turn.redraw(await _table(turn, event_id, village, page))


@button("homes_village", DESK)
async def choose_village(turn: Turn, event_id: int) -> None:
    await turn.go_private()
    counts = Counter(home.entry.answers.get("village") for home in await _of(turn, event_id, 0))
    names = enumerate(turn.township.area.village_names, 1)
    choices = [press(f"{name} {counts[name]}", "homes", event_id, n, 0) for n, name in names if counts[name]]
    choices.append(press(turn.t("homes.all_villages"), "homes", event_id, 0, 0))
    await turn.redraw(Message(text=turn.t("register.which.village"), buttons=rows(choices, 3)))


@button("homes_batch", DESK)
async def take_batch(turn: Turn, event_id: int, village: int, step: str, seen: int) -> None:
    """It asks first, and again if the batch is no longer the one that was `seen`."""
    await turn.go_private()
    t, chosen = turn.t, _step(step)
    batch = [home for home in await _of(turn, event_id, village) if home.allows(chosen)]
    figures = {"count": len(batch), "amount": sum(home.amount for home in batch)}
    current = checksum(repr([(home.entry.id, home.amount) for home in batch])) + 1
    if batch and seen != current:
        yes = press(t("homes.confirm"), "homes_batch", event_id, village, step, current)
        back = press(t("flow.return"), "homes", event_id, village, 0)
        text = lines(t("homes.changed") if seen else "", t(f"homes.ask.{step}", **figures))
        await turn.redraw(Message(text=text, buttons=[[yes, back]]))
        return
    await homes.take(turn, turn.person, batch, chosen)
    remark = t(f"homes.done.{step}", **figures) if batch else t("homes.changed")
    await turn.redraw(await _table(turn, event_id, village, 0, remark))


@button("home_step", DESK)
async def take_one(turn: Turn, entry_id: int, step: str) -> None:
    register, subject, entry = await readable(turn, entry_id)
    if not (
        found := [home for home in await homes.reviewed(turn, entry.event_id) if home.entry.id == entry_id]
    ):
        raise Problem("register.was_voided")
    await homes.take(turn, turn.person, found, _step(step))
    await turn.redraw(await showing.entry_message(turn, register, subject, found[0].entry))


def _step(name: str) -> Step:
    if name not in get_args(Step):
        raise Problem("chat.old_button")
    return cast(Step, name)


async def _of(turn: Turn, event_id: int, village: int) -> list[Home]:
    wanted = list(turn.township.area.village_names)[village - 1 : village]
    found = await homes.reviewed(turn, event_id or None)
    return [home for home in found if not village or home.entry.answers.get("village") in wanted]


async def _table(turn: Turn, event_id: int, village: int, page: int, remark: str = "") -> Message:
    t, order, event = turn.t, get_args(State), await Event.find(turn.db, event_id)
    found = sorted(await _of(turn, event_id, village), key=lambda home: order.index(home.state))
    shown, counts = ListPage(found, page, _PAGE), Counter(home.state for home in found)
    totals = t.join([f"{t(f'homes.state.{state}')} {count}" for state, count in counts.items()])
    listed = [
        f"#{home.entry.serial} {showing.headline(turn, HOMES, home.entry)}｜{await _worded(turn, home)}"
        for home in shown.items
    ]
    batches = [
        press(t(f"homes.batch.{step}", count=count), "homes_batch", event_id, village, step, 0)
        for step in _BATCHES
        if (count := sum(home.allows(step) for home in found))
    ]
    layout = [
        batches,
        *rows([press(f"#{home.entry.serial}", "entry", home.entry.id) for home in shown.items], 5),
        shown.buttons(t, lambda label, to: press(label, "homes", event_id, village, to)),
        [
            press(t("homes.by_village"), "homes_village", event_id),
            press(t("register.add"), "home_round", event_id),
        ],
    ]
    unset = "" if turn.township.config.relief.flood else t("homes.no_settings")
    where = list(turn.township.area.village_names)[village - 1 : village] if village else []
    return Message(
        title=" ".join([*([event.name] if event else []), *where, HOMES.title(turn)]),
        text=lines(remark, totals or t("register.empty"), unset, *listed),
        buttons=[row for row in layout if row],
        drill=bool(event and event.drill),
    )


async def _worded(context: Context, home: Home) -> str:
    t, said = context.t, context.t(f"homes.state.{home.state}")
    if home.state in ("due", "approved", "paid"):
        said += " " + t("form.flooded_home.amount.shown", number=f"{home.amount:,}")
    others = [
        f"#{e.serial}" if e.form == homes.HOME else await reference(context, e) for e in home.doubles[:3]
    ]
    return said + (t("homes.same_as", others=t.join(others)) if others else "")


async def _home(context: Context, entry: Entry) -> Home | None:
    known = _REVIEWED.setdefault(context, {})
    if entry.id not in known or known[entry.id].entry != entry:
        known |= {home.entry.id: home for home in await homes.reviewed(context, entry.event_id)}
    return known.get(entry.id)


async def _state(context: Context, entry: Entry) -> str:
    return await _worded(context, home) if (home := await _home(context, entry)) else ""


async def _actions(turn: Turn, entry: Entry) -> list[Button]:
    home = await _home(turn, entry) if DESK(turn.person, turn.township) else None
    if not home:
        return []
    steps = [
        press(turn.t(f"homes.step.{s}"), "home_step", entry.id, s) for s in get_args(Step) if home.allows(s)
    ]
    return [*steps, press(turn.t("homes.review"), "homes", entry.event_id or 0, 0, 0)]


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> None:
    homes.check_change(turn, turn.person, entry, before)


HOMES = writing.declare(
    Register(
        FLOODED_HOME,
        headline=("address", "depth_cm", "name", "photos"),
        writers=homes.SURVEYORS,
        outlasts=True,
        saved=_saved,
        state=_state,
        actions=_actions,
    )
)
