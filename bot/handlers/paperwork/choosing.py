"""/forms: choosing an event, a form and a format. In a button, event 0 is whatever belongs to no event."""

import re
from typing import get_args

from bot.chat import Button, Message, clip, lines, press, rows
from bot.eoc.cases import lookup
from bot.eoc.rights import STAFF
from bot.handlers.cases.browsing import EXTRA_ACTIONS
from bot.handlers.cases.buttons import case_button
from bot.handlers.core.context import Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command
from bot.handlers.paperwork.catalogue import Group, Printable, catalogue
from bot.handlers.paperwork.print_button import order_forms
from bot.handlers.paperwork.printing import BLANK_SET, SETS, WHOLE_SET
from bot.handlers.paperwork.sending import SET_FORMATS, is_bulky
from bot.paperwork.forms.cases import CASE_FORMS
from bot.paperwork.print_context import title_of
from bot.paperwork.writers import FORMATS, Format
from bot.problem import Problem
from storage import paperwork
from storage.cases import Case
from storage.events import Event
from storage.paperwork import Edition

_PAGE = 12
_WORTH_A_WARNING = 2000  # lines of the log, at which a whole set takes more than a few seconds


@command("forms", STAFF, section="cases", order=30)
async def forms(turn: Turn, words: str = "") -> None:
    """With a case's number, that case's forms; with other words, the forms that have them in their title."""
    await turn.go_private()
    event = await Event.current(turn.db) or await Event.latest(turn.db)
    event_id = event.id if event else 0
    if not words:
        await turn.reply(await _groups(turn, event_id))
    elif re.fullmatch(r"[\d\s\-－]+", words):
        await case_forms(turn, await lookup.case_numbered(turn, words))
    else:
        offered = await _offered(turn, event_id)
        if not (
            found := [form for form in offered if words.casefold() in title_of(turn.t, form.key).casefold()]
        ):
            raise Problem("forms.no_such", words=clip(words, 30))
        await turn.reply(
            await (_formats(turn, event_id, found[0]) if len(found) == 1 else _forms(turn, event_id, found))
        )


@button("forms_of", STAFF)
async def choose_group(turn: Turn, event_id: int) -> None:
    await turn.go_private()
    await turn.redraw(await _groups(turn, event_id))


@button("forms_events", STAFF)
async def choose_event(turn: Turn, page: int) -> None:
    await turn.go_private()
    shown = ListPage((await Event.every(turn.db))[::-1], page, _PAGE)
    choices = [press(_name(turn, event), "forms_of", event.id) for event in shown.items]
    choices.append(press(_name(turn, None), "forms_of", 0))
    choices += shown.buttons(turn.t, lambda label, to: press(label, "forms_events", to))
    await turn.redraw(Message(text=turn.t("forms.which_event"), buttons=rows(choices, 1), drill=False))


@button("forms_group", STAFF)
async def choose_form(turn: Turn, event_id: int, group: str) -> None:
    await turn.go_private()
    if not (found := [form for form in await _offered(turn, event_id) if form.group == group]):
        raise Problem("forms.not_yours")
    await turn.redraw(await _forms(turn, event_id, found))


@button("form", STAFF)
async def choose_format(turn: Turn, event_id: int, key: str, serial: int = 0) -> None:
    await turn.go_private()
    if key in SETS:
        choices = [
            press(turn.t(f"forms.set_as.{kind}"), "form_get", event_id, key, kind, 0)
            for kind in ("odt", "pdf")
        ]
        message = await _message(turn, event_id, turn.t("forms.set_format"), rows(choices, 1))
        if key == BLANK_SET:  # which is of no event
            message.title = turn.t("forms.title", event=title_of(turn.t, key))
        await turn.redraw(message)
    else:
        await turn.redraw(await _formats(turn, event_id, await _theirs(turn, event_id, key), serial))


@button("form_get", STAFF)
async def fetch(turn: Turn, event_id: int, key: str, kind: str, serial: int) -> None:
    await turn.go_private()
    event = await _event(turn, event_id)
    if key not in SETS:
        await _theirs(turn, event_id, key)
    formats = SET_FORMATS if key in SETS and kind == "odt" else [_format(kind)]
    await order_forms(turn, event.id if event else None, key, formats, serial=serial)
    if (
        is_bulky(key)
        and key != BLANK_SET
        and await paperwork.log_is_longer(turn.db, event_id or None, _WORTH_A_WARNING)
    ):
        await turn.reply(Message(text=turn.t("forms.takes_a_while"), drill=False))


@case_button("case_forms", STAFF)
async def case_forms(turn: Turn, case: Case) -> None:
    await turn.go_private()
    buttons = [
        [
            press(f"{title_of(turn.t, key)} {kind.upper()}", "case_form", case.id, key, kind)
            for kind in ("pdf", "odt")
        ]
        for key in CASE_FORMS
    ]
    title = turn.t("forms.of_case", number=case.number)
    await turn.reply(
        Message(title=title, text=turn.t("forms.which_format"), buttons=buttons, drill=case.drill)
    )


@button("case_form", STAFF)
async def fetch_for_case(turn: Turn, case_id: int, key: str, kind: str) -> None:
    await turn.go_private()
    case = await Case.get(turn.db, case_id)
    if key not in CASE_FORMS:
        raise Problem("chat.old_button")
    await order_forms(turn, case.event_id, key, [_format(kind)], case_id=case.id)


def _offer_on_details(turn: Turn, case: Case) -> list[Button]:
    return (
        [press(turn.t("forms.button.case"), "case_forms", case.id)]
        if STAFF(turn.person, turn.township)
        else []
    )


EXTRA_ACTIONS.append(_offer_on_details)


async def _groups(turn: Turn, event_id: int) -> Message:
    t, offered = turn.t, {form.group for form in await _offered(turn, event_id)}
    groups = [
        press(t(f"forms.group.{group}"), "forms_group", event_id, group)
        for group in get_args(Group)
        if group in offered
    ]
    sets = [
        press(title_of(t, WHOLE_SET), "form", event_id, WHOLE_SET),
        press(title_of(t, BLANK_SET), "form", 0, BLANK_SET),
    ]
    sets += [press(t("forms.button.other_event"), "forms_events", 0)] if await Event.latest(turn.db) else []
    return await _message(turn, event_id, t("forms.which_group"), [*rows(groups, 2), *rows(sets, 2)])


async def _forms(turn: Turn, event_id: int, found: list[Printable]) -> Message:
    buttons = [press(title_of(turn.t, form.key), "form", event_id, form.key) for form in found[: 3 * _PAGE]]
    hint = turn.t("forms.for_one_case") if found[0].group == "cases" else ""
    buttons.append(press(turn.t("forms.button.back"), "forms_of", event_id))
    return await _message(turn, event_id, lines(turn.t("forms.which_form"), hint), rows(buttons, 2))


async def _formats(turn: Turn, event_id: int, form: Printable, serial: int = 0) -> Message:
    t, kinds = turn.t, ("pdf", "odt", "xlsx") if form.is_table else ("pdf", "odt")
    buttons = [[press(kind.upper(), "form_get", event_id, form.key, kind, serial) for kind in kinds]]
    issued = await Edition.serials(turn.db, form.series.name, event_id) if form.series else []
    earlier = [number for number in issued if not serial or number < serial][:_PAGE]
    buttons += rows(
        [press(t("paper.entry.report", serial=n), "form", event_id, form.key, n) for n in earlier], 3
    )
    buttons.append([press(t("forms.button.back"), "forms_group", event_id, form.group)])
    text = lines(
        " ".join(
            filter(None, [title_of(t, form.key), t("paper.entry.report", serial=serial) if serial else ""])
        ),
        t("forms.which_format"),
        t("forms.numbered") if form.series and event_id and not serial else "",
    )
    return await _message(turn, event_id, text, buttons)


async def _message(turn: Turn, event_id: int, text: str, buttons: list[list[Button]]) -> Message:
    title = turn.t("forms.title", event=_name(turn, await _event(turn, event_id)))
    return Message(title=title, text=text, buttons=buttons, drill=False)


async def _offered(turn: Turn, event_id: int) -> list[Printable]:
    return [form for form in catalogue().values() if await form.is_for(turn, turn.person, event_id or None)]


async def _theirs(turn: Turn, event_id: int, key: str) -> Printable:
    if not (form := catalogue().get(key)):
        raise Problem("chat.old_button")
    if not await form.is_for(turn, turn.person, event_id or None):
        raise Problem("forms.not_yours")
    return form


async def _event(turn: Turn, event_id: int) -> Event | None:
    return await Event.get(turn.db, event_id) if event_id else None


def _name(turn: Turn, event: Event | None) -> str:
    if not event:
        return turn.t("forms.no_event")
    opened = turn.township.local(event.opened_at)
    return f"{turn.t('chat.drill') if event.drill else ''}{event.name} {opened.month}/{opened.day}"


def _format(kind: str) -> Format:
    for known in FORMATS:
        if kind == known:
            return known
    raise Problem("chat.old_button")
