"""The township's list of shelters: reading it, adding to it and correcting it."""

from bot.chat import Message, lines, press, rows
from bot.eoc.rights import COMMANDERS, DESK, STAFF
from bot.eoc.shelters import places
from bot.flows.form import Answers, Filled
from bot.flows.forms.shelters import SHELTER
from bot.flows.screen import corrections
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button
from bot.handlers.shelters import text as shelter_text
from storage.shelters import Shelter

_PAGE = 12
_PLACE = {"address", "latitude", "longitude", "village", "outside"}
_PLAIN = {"name", "capacity", "contact", "phone", "accessible", "serves", "hazards"}


@button("shelter_list", STAFF)
async def list_shelters(turn: Turn, page: int) -> None:
    t = turn.t
    shelters = sorted(await Shelter.every(turn.db), key=lambda shelter: shelter.retired)
    shown = ListPage(shelters, page, _PAGE)
    named = [press(shelter_text.short_name(shelter), "shelter_place", shelter.id) for shelter in shown.items]
    last = shown.buttons(t, lambda label, to: press(label, "shelter_list", to))
    last += [press(t("shelter.button.add"), "shelter_edit")] if DESK(turn.person, turn.township) else []
    message = Message(
        title=t("shelter.button.list"),
        text=lines(*(_one_line(turn, shelter) for shelter in shown.items)) or t("shelter.none_listed"),
        buttons=[*rows(named, 2), *rows(last, 3)],
        drill=False,
    )
    await (turn.redraw if page else turn.reply)(message)


@button("shelter_place", STAFF)
async def show(turn: Turn, shelter_id: int) -> None:
    t, shelter = turn.t, await Shelter.get(turn.db, shelter_id)
    buttons = []
    if COMMANDERS(turn.person, turn.township) and not shelter.retired:
        buttons.append(press(t("shelter.button.order"), "shelter_order", shelter.id))
    if DESK(turn.person, turn.township):
        retiring = t("shelter.button.reinstate" if shelter.retired else "shelter.button.retire")
        buttons.append(press(t("shelter.button.edit"), "shelter_edit", shelter.id))
        buttons.append(press(retiring, "shelter_retire", shelter.id, int(not shelter.retired)))
    summary = Filled(SHELTER, _answers(shelter), turn.township, turn.now).summary()[1:]
    await turn.reply(
        Message(
            title=t("shelter.title", name=shelter.name),
            text=lines(t("shelter.retired") if shelter.retired else "", *summary),
            buttons=rows([*buttons, press(t("shelter.button.list"), "shelter_list", 0)], 2),
            drill=False,
        )
    )


@button("shelter_edit", DESK)
async def edit(turn: Turn, shelter_id: int = 0) -> None:
    if not shelter_id:
        await forms.begin(turn, SHELTER)
        return
    shelter = await Shelter.get(turn.db, shelter_id)
    await turn.go_private()
    session = await forms.new_session(turn, SHELTER, subject=str(shelter.id))
    session.answers.update(_answers(shelter))
    session.draft.skipped = [field.key for field in SHELTER.fields]
    await forms.keep(turn, session)
    await turn.reply(corrections(session))


@forms.submitted(SHELTER, DESK)
async def save(turn: Turn, session: FormSession) -> None:
    """A new pin keeps the old address, and a new address the old position."""
    values, subject = session.values, session.draft.subject
    old = await Shelter.get(turn.db, int(subject)) if subject else Shelter(name="")
    place = {key: value for key, value in values["place"].items() if value is not None}
    place["address"] = place.get("address", old.address)[: places.LONGEST_TEXT]
    plain = {key: values[key] for key in _PLAIN & values.keys()}
    village = {"village": values["village"]} if "village" in values else {}
    shelter = Shelter.model_validate(old.model_dump(exclude=_PLAIN) | plain | place | village)
    await places.save(turn, turn.person, shelter)
    await show(turn, shelter.id)


@button("shelter_retire", DESK)
async def retire(turn: Turn, shelter_id: int, retired: int) -> None:
    await places.set_retired(turn, turn.person, await Shelter.get(turn.db, shelter_id), bool(retired))
    await show(turn, shelter_id)


def _answers(shelter: Shelter) -> Answers:
    answers = shelter.model_dump(include=_PLAIN, exclude_defaults=True)
    place = shelter.model_dump(include=_PLACE, exclude_defaults=True)
    return answers | ({"place": place} if place else {})


def _one_line(turn: Turn, shelter: Shelter) -> str:
    t = turn.t
    parts = [
        shelter_text.short_name(shelter),
        shelter.village,
        t("shelter.people", people=shelter.capacity) if shelter.capacity else "",
        t("shelter.retired") if shelter.retired else "" if shelter.position else t("shelter.no_position"),
    ]
    return "｜".join(filter(None, parts))
