"""One shelter as those who work there see it, and all that are open as the EOC sees them."""

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.rights import COMMANDERS, DESK, ROSTER, STAFF
from bot.eoc.shelters import openings
from bot.eoc.shelters.standing import Standing, heads_in, standing_of
from bot.handlers.core.commands import TIMELY, offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, status_part
from bot.handlers.registers import writing
from bot.handlers.registers.listing import list_button, registers_about
from bot.handlers.shelters import admission, nearest, registers, reports
from bot.handlers.shelters import text as shelter_text
from bot.handlers.shelters.registers import HEAD_COUNTS, HOUSEHOLDS, SHELTER, WORKERS
from bot.handlers.shelters.supplies import SUPPLIES
from bot.problem import Problem
from storage.shelters import Crowding, Opening, Shelter

_PAGE = 10


@command("shelter")
async def my_shelter(turn: Turn) -> None:
    """The one word to remember, which gives each person what they need of shelters."""
    mine = await _mine(turn)
    running = [each for each in mine if each.state != "closed"]
    if not (mine or STAFF(turn.person, turn.township)):
        await nearest.ask(turn)
    elif len(running) == 1:
        await turn.reply(await panel(turn, running[0]))
    else:
        await overview(turn)


async def _mine(turn: Turn) -> list[Opening]:
    return [each for each in await _recent(turn) if turn.person.id in await openings.keepers(turn, each)]


async def _keeps_one(turn: Turn) -> bool:
    return bool(await _mine(turn))


TIMELY["shelter"] = _keeps_one


@command("shelters", STAFF, section="registers", order=10)
async def overview(turn: Turn) -> None:
    await turn.reply(await _overview(turn, 0))


@button("shelters")
async def turn_page(turn: Turn, page: int) -> None:
    await turn.redraw(await _overview(turn, page))


@button("shelter")
async def show_panel(turn: Turn, opening_id: int) -> None:
    opening = await Opening.get(turn.db, opening_id)
    if not await _may_see(turn, opening):
        raise Problem("shelter.not_yours")
    await turn.go_private()
    await turn.reply(await panel(turn, opening))


@button("shelter_sign_in")
async def sign_in(turn: Turn, opening_id: int) -> None:
    opening = await Opening.get(turn.db, opening_id)
    await turn.go_private()
    if not openings.may_confirm(turn, turn.person, opening):
        await admission.ask(turn, opening)
        return
    await registers.sign_in(turn, opening, turn.person)
    await turn.reply(await panel(turn, opening, turn.t("shelter.you_signed_in")))


@button("shelter_sign_out")
async def sign_out(turn: Turn, opening_id: int) -> None:
    entry = await registers.signed_in(turn, turn.person, await Opening.get(turn.db, opening_id))
    if not entry:
        raise Problem("shelter.not_signed_in")
    signed = await writing.revise(turn, entry.id, {"left_at": turn.now.isoformat()})
    await turn.reply(Message(text=turn.t("shelter.you_signed_out"), drill=signed.drill))


@status_part(ROSTER)
async def totals(context: Context) -> str:
    """A drill's shelters and the real ones are never added together."""
    running = [await standing_of(context.db, each) for each in await Opening.running(context.db)]
    real = [each for each in running if each.opening and not each.opening.drill]
    drill = [each for each in running if each.opening and each.opening.drill]
    event = await context.event()
    if event and event.drill:
        return lines(
            _totals(context, drill, "shelter.status.totals"), _totals(context, real, "shelter.status.real")
        )
    return _totals(context, real, "shelter.status.totals")


async def panel(turn: Turn, opening: Opening, remark: str = "") -> Message:
    t, standing = turn.t, await standing_of(turn.db, opening)
    occupancy, staff = standing.occupancy, await openings.still_there(turn, WORKERS.name, opening)
    about = lines(
        t(f"shelter.state.{opening.state}"),
        shelter_text.where(standing.shelter),
        await shelter_text.manager(turn, opening),
    )
    figures = lines(
        t("shelter.now", load=shelter_text.load(turn, standing)),
        shelter_text.heads(turn, occupancy.present) if standing.people else "",
        t("shelter.households", count=occupancy.households) if occupancy.households else "",
        t("shelter.unregistered", count=occupancy.unregistered) if occupancy.unregistered else "",
        t("shelter.unaccounted", count=occupancy.unaccounted) if occupancy.unaccounted else "",
        t("shelter.taken_in", count=occupancy.arrived()) if occupancy.left() else "",
        t("shelter.staff", count=len(staff)) if staff else "",
    )
    confirming = openings.may_confirm(turn, turn.person, opening) and confirm_button(turn, opening)
    buttons = [*await _work(turn, opening), *await _signing(turn, opening), *_commanding(turn, opening)]
    return Message(
        title=t("shelter.title", name=standing.shelter.name),
        text="\n\n".join(filter(None, [remark, about, figures])),
        buttons=[*([[confirming]] if confirming else []), *rows(buttons, 2)],
        drill=opening.drill,
    )


def confirm_button(context: Context, opening: Opening) -> Button | None:
    name = {"ordered": "shelter_opened", "closing": "shelter_closed"}.get(opening.state)
    return press(context.t(f"shelter.button.{name}"), name, opening.id) if name else None


async def _work(turn: Turn, opening: Opening) -> list[Button]:
    t, subject, buttons = turn.t, await SHELTER.find(turn, str(opening.id)), []
    if HOUSEHOLDS.may_write(turn, subject):
        if opening.state != "closed":
            buttons.append(press(t("shelter.button.check_in"), "entry_add", HOUSEHOLDS.name, opening.id))
            buttons.append(press(t("shelter.button.count"), "entry_add", HEAD_COUNTS.name, opening.id))
        buttons += [
            press(t("shelter.button.households"), "entries", HOUSEHOLDS.name, opening.id, 0),
            press(t("shelter.button.supplies"), "supplies", opening.id),
            press(t("shelter.button.staff"), "entries", WORKERS.name, opening.id, 0),
            press(t("shelter.button.counts"), "entries", HEAD_COUNTS.name, opening.id, 0),
        ]
    if openings.may_confirm(turn, turn.person, opening):
        buttons += await reports.buttons(turn, opening)
    others = [
        each for each in registers_about(SHELTER) if each not in (HOUSEHOLDS, HEAD_COUNTS, WORKERS, *SUPPLIES)
    ]
    return buttons + [list_button(turn, each, opening.id) for each in others if each.may_open(turn, subject)]


async def _signing(turn: Turn, opening: Opening) -> list[Button]:
    if opening.state == "closed":
        return []
    name = "shelter_sign_out" if await registers.signed_in(turn, turn.person, opening) else "shelter_sign_in"
    return [press(turn.t(f"shelter.button.{name}"), name, opening.id)]


def _commanding(turn: Turn, opening: Opening) -> list[Button]:
    if opening.state == "closed" or not COMMANDERS(turn.person, turn.township):
        return []
    names = ("shelter_manager", "shelter_keep" if opening.state == "closing" else "shelter_close")
    return [press(turn.t(f"shelter.button.{name}"), name, opening.id) for name in names]


async def _recent(context: Context) -> list[Opening]:
    closed = await Opening.closed_since(context.db, context.now - openings.WINDING_UP)
    event = await context.event()
    lately = [each for each in reversed(closed) if not each.drill or (event and event.id == each.event_id)]
    return [*await Opening.running(context.db), *lately]


async def _may_see(turn: Turn, opening: Opening) -> bool:
    return STAFF(turn.person, turn.township) or turn.person.id in await openings.keepers(turn, opening)


async def _overview(turn: Turn, page: int) -> Message:
    t = turn.t
    listed = ListPage([each for each in await _recent(turn) if await _may_see(turn, each)], page, _PAGE)
    shown = [(each, await standing_of(turn.db, each)) for each in listed.items]
    named = [
        shelter_text.to_panel(turn, each, shelter_text.short_name(stands.shelter)) for each, stands in shown
    ]
    paging = listed.buttons(t, lambda label, to: press(label, "shelters", to))
    ordering = (
        [press(t("shelter.button.order"), "shelter_order")] if COMMANDERS(turn.person, turn.township) else []
    )
    others = [offer(t, "nearest")]
    if STAFF(turn.person, turn.township):
        others.insert(0, press(t("shelter.button.list"), "shelter_list", 0))
    unlisted = DESK(turn.person, turn.township) and not await Shelter.in_use(turn.db)
    return Message(
        title=t("command.shelters.label"),
        text=lines(*(shelter_text.one_line(turn, stands) for _, stands in shown))
        or t("shelter.none_listed" if unlisted else "shelter.none_open"),
        buttons=[row for row in (ordering, *rows(named, 2), paging, others) if row],
    )


def _totals(context: Context, running: list[Standing], key: str) -> str:
    if not running:
        return ""
    t, present = context.t, heads_in(running)
    waiting = sum(each.state == "ordered" for each in running)
    crowded = [shelter_text.short_name(each.shelter) for each in running if each.crowding != Crowding.ROOMY]
    return lines(
        t(key, count=len(running) - waiting, people=present.total, men=present.men, women=present.women),
        t("shelter.status.waiting", count=waiting) if waiting else "",
        t("shelter.status.crowded", count=len(crowded), names=t.join(crowded[:5])) if crowded else "",
        t("shelter.status.hint") if len(running) > waiting else "",
    )
