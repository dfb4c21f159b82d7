"""The nearest open shelter with room, from a village or from a pin."""

from datetime import timedelta
from typing import Final

from bot.chat import Button, Message, Pin, lines, press, rows, token
from bot.eoc.intake.situation import Awaited, Begun
from bot.eoc.shelters.standing import Standing, middle_of, nearest_with_room
from bot.handlers.core.commands import TIMELY
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, deadline
from bot.handlers.intake.awaited import answers
from bot.handlers.intake.messages import hear
from bot.handlers.shelters import text as shelter_text
from bot.problem import Problem
from bot.reading.places.villages import match_village
from bot.township.distances import Position
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.shelters import Opening
from storage.tellings import Telling

_AWAITED: Final = "shelter_pin"
_PIN_WAIT = timedelta(minutes=10)
_SHOWN, _VILLAGES = 3, 24


@command("nearest")
async def ask(turn: Turn, words: str = "") -> None:
    names = turn.township.area.village_names
    village = match_village(words, names) if words else turn.person.village
    if words and turn.read(words).life_at_risk:
        await hear(turn, words)  # a cry for help is no search
    elif not await _any_open(turn):
        await turn.reply(turn.t("nearest.none"))
    elif village in names:
        await from_village(turn, token(village))
    else:
        await choose_village(turn)


@button("nearest_villages")
async def choose_village(turn: Turn, page: int = 0) -> None:
    t, shown = turn.t, ListPage(turn.township.area.village_names, page, _VILLAGES)
    buttons = [press(name, "nearest_from", token(name)) for name in shown.items]
    buttons += shown.buttons(t, lambda label, to: press(label, "nearest_villages", to))
    layout = [[_pin_button(turn)], *rows(buttons, 3)]
    await _await_pin(turn, Message(title=t("nearest.title"), text=t("nearest.where"), buttons=layout))


@button("nearest_from")
async def from_village(turn: Turn, name: str) -> None:
    area = turn.township.area
    village = next((each for each in area.village_names if token(each) == name), None)
    if not (middle := middle_of(area, village)):
        raise Problem("chat.old_button")
    message = await _answer(turn, middle, turn.t("nearest.from_village", village=village))
    message.text += "\n\n" + turn.t("nearest.pin_hint")
    message.buttons.append([_pin_button(turn), press(turn.t("nearest.other_village"), "nearest_villages")])
    await _await_pin(turn, message)


async def _is_the_awaited_pin(turn: Turn) -> bool:
    """Not once they have gone on to a report or a form."""
    update = turn.update
    awaited = await Deadline.of(turn.db, _AWAITED, update.chat) if update.private and update.pin else None
    if not (awaited and turn.person.id):
        return False
    asked_at, draft = awaited.due_at - _PIN_WAIT, await Draft.active(turn.db, update.chat)
    return not (
        await Telling.recent(turn.db, update.chat, asked_at, 1) or (draft and draft.touched_at > asked_at)
    )


@answers(Awaited.SHELTER_PIN, _is_the_awaited_pin)
async def from_pin(turn: Turn) -> bool:
    if not (pin := turn.update.pin):
        return True
    position = round(pin.latitude, 6), round(pin.longitude, 6)
    message = await _answer(turn, position, turn.t("nearest.from_pin"))
    message.buttons.append([press(turn.t("nearest.report_instead"), "report_here", *position)])
    await turn.reply(message)
    return False


@button("report_here")
async def report_here(turn: Turn, latitude: str, longitude: str) -> None:
    """The pin was meant for a report after all."""
    try:
        pin = Pin(latitude=float(latitude), longitude=float(longitude))
    except ValueError as error:
        raise Problem("chat.old_button") from error
    if not (abs(pin.latitude) <= 90 and abs(pin.longitude) <= 180):
        raise Problem("chat.old_button")
    turn.update = turn.update.model_copy(update={"pin": pin})
    await hear(turn, "", Begun.REPORT)


@deadline(_AWAITED)
async def stop_waiting(context: Context, due: Deadline) -> None:
    """The row itself is the wait, and falling due has removed it."""


async def _any_open(context: Context) -> bool:
    return any(each.state == "open" for each in await Opening.running(context.db))


TIMELY["nearest"] = _any_open


async def _await_pin(turn: Turn, message: Message) -> None:
    await Deadline.arm(turn.db, _AWAITED, turn.update.sender or "", turn.now + _PIN_WAIT)
    await turn.reply(message)


async def _answer(turn: Turn, origin: Position, title: str) -> Message:
    """Real shelters always. A drill's are offered too while it runs, each marked as such."""
    t, event = turn.t, await turn.event()
    found = (await nearest_with_room(turn, origin, drill=False))[:_SHOWN]
    any_real = bool(found)
    if event and event.drill:
        found += (await nearest_with_room(turn, origin, drill=True))[:_SHOWN]
    if not found:
        return Message(title=title, text=t("nearest.all_full" if await _any_open(turn) else "nearest.none"))
    return Message(
        title=title,
        text="\n\n".join([await _directions(turn, km, standing) for km, standing in found]),
        buttons=[[link] for _, standing in found if (link := _map_link(turn, standing))],
        drill=not any_real,
    )


async def _directions(context: Context, km: float | None, standing: Standing) -> str:
    t, shelter, opening = context.t, standing.shelter, standing.opening
    assert opening
    distance = "" if km is None else t("nearest.distance", km=max(km, 0.1))
    room = t("nearest.room_unknown") if standing.room is None else t("nearest.room", count=standing.room)
    return lines(
        (t("chat.drill") if opening.drill else "") + t("shelter.title", name=shelter.name),
        "｜".join(filter(None, [distance, room])),
        shelter_text.where(shelter),
        await shelter_text.manager(context, opening),
    )


def _map_link(context: Context, standing: Standing) -> Button | None:
    if not (position := standing.shelter.position):
        return None
    label = context.t("nearest.map", name=shelter_text.short_name(standing.shelter))
    return Button(label=label, url="https://www.google.com/maps?q={},{}".format(*position))


def _pin_button(context: Context) -> Button:
    return Button(label=context.t("flow.send_location"), asks="location")
