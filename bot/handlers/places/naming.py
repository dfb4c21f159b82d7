"""The desk gives a pin a name, and staff look up where the bot takes some words to be."""

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.places import Located, landmarks, locate
from bot.eoc.rights import DESK, STAFF
from bot.flows.forms.places import NAMED_PLACE
from bot.flows.session import FormSession
from bot.handlers.core import drafts, forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.problem import Problem
from bot.reading.places.place_names import name_key
from bot.township.distances import Position
from storage import plates
from storage.named_places import NamedPlace


@command("name_place", DESK, section="duty", order=60)
async def begin(turn: Turn, words: str) -> None:
    session = await forms.new_session(turn, NAMED_PLACE)
    await (drafts.feed(turn, session, words) if words else forms.show(turn, session))


@forms.submitted(NAMED_PLACE, DESK)
async def save(turn: Turn, session: FormSession) -> None:
    name = " ".join(session.values["name"].split())
    place, moved = await landmarks.give_name(turn, turn.person, name, await _position(turn, session))
    text = turn.t("places.moved" if moved else "places.named", name=place.name, village=place.village)
    await turn.reply(Message(text=text, buttons=[[_forget_button(turn, place)]], drill=False))


@command("find_place", STAFF, section="duty", order=61)
async def find(turn: Turn, words: str) -> None:
    t = turn.t
    if not words:
        await turn.reply(t("places.how_to_find"))
        return
    found, buttons = await locate(turn, words), []
    if DESK(turn.person, turn.township):
        named = await NamedPlace.with_keys(turn.db, [name_key(words)])
        buttons = [_forget_button(turn, place) for place in named[:6]] or [offer(t, "name_place")]
    unknown = "places.unknown" if await plates.edition(turn.db) else "places.unknown_without_plates"
    text = "\n\n".join(_described(turn, each) for each in found) or t(unknown)
    await turn.reply(Message(text=text, buttons=rows(buttons, 1), drill=False))


@button("forget_place", DESK)
async def forget(turn: Turn, place_id: int) -> None:
    if not (place := await NamedPlace.find(turn.db, place_id)):
        raise Problem("places.gone")
    await landmarks.forget(turn, turn.person, place)
    await turn.redraw(Message(text=turn.t("places.forgotten", name=place.name), drill=False))


async def _position(turn: Turn, session: FormSession) -> Position:
    """The pin, or else an address that has a plate of its own."""
    place = session.values["place"]
    if place.get("latitude") is not None:
        return place["latitude"], place["longitude"]
    found = await locate(turn, place.get("address", ""))
    if len(found) != 1 or found[0].approximate or found[0].respelt:
        raise Problem("places.needs_a_pin")
    return found[0].position


def _described(turn: Turn, found: Located) -> str:
    t, village = turn.t, found.village or ""
    where = found.label if village in found.label else f"{village} {found.label}"
    return lines(
        t("places.respelt" if found.respelt else "places.found", where=where),
        t("places.approximate") if found.approximate else "",
        f"https://www.google.com/maps?q={found.latitude},{found.longitude}",
    )


def _forget_button(turn: Turn, place: NamedPlace) -> Button:
    return press(turn.t("places.forget", village=place.village or ""), "forget_place", place.id)
