"""案件: lists with a total, filters, an order by nearness, and ticks for working in bulk."""

from datetime import timedelta
from typing import Any, Final, get_args

from bot.chat import Button, Message, lines, press, rows, token
from bot.eoc.cases import bulk, search
from bot.eoc.cases.access import works_on
from bot.eoc.intake.situation import Awaited
from bot.eoc.rescues import queue
from bot.eoc.rights import DESK, STAFF
from bot.handlers.cases import actions
from bot.handlers.cases import text as case_text
from bot.handlers.cases.cards import number_buttons
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, deadline
from bot.handlers.intake.awaited import answers
from bot.handlers.rescues import text as rescue_text
from bot.problem import Problem
from bot.township.distances import metres_between
from storage.case_lists import CaseList, Facet, State
from storage.cases import Case
from storage.deadlines import Deadline

_PAGE, _MOST_OPTIONS = 9, 30
_KEPT, _PIN_WAIT = timedelta(days=7), timedelta(minutes=3)
_AWAITED_PIN: Final = "list_pin"
_FOR_ALL = {"pending": "approve", "assigned": "accept", "done": "close", "held": "resume"}


def usual(turn: Turn) -> dict[str, Any]:
    """The filters of the list that this person most likely wants."""
    if turn.person.unit and not DESK(turn.person, turn.township):
        return {"state": "open", "unit": turn.person.unit}
    return {"state": "open" if STAFF(turn.person, turn.township) or turn.person.team_id else "mine"}


async def new(turn: Turn, **filters: Any) -> CaseList:
    await CaseList.forget(turn.db, turn.now - _KEPT)
    return await CaseList(owner_id=turn.person.id, made_at=turn.now, **filters).add(turn.db)


async def show_new(turn: Turn, state: State, *, ticking: bool = False, **filters: Any) -> None:
    await turn.reply(await draw(turn, await new(turn, state=state, **filters), ticking=ticking))


async def draw(turn: Turn, listed: CaseList, page: int = 0, *, ticking: bool = False) -> Message:
    t, ids = turn.t, await listed.case_ids(turn.db, search.viewer(turn.person, turn.township))
    shown = ListPage(ids, page, _PAGE)
    cases = sorted(await Case.among(turn.db, shown.items), key=lambda case: shown.items.index(case.id))
    paging = shown.buttons(t, lambda label, to: press(label, "list", listed.id, to, int(ticking)))
    if ticking:
        buttons = await _ticking_buttons(turn, listed, cases, ids, shown.number, paging)
    else:
        opens = "order" if listed.state == "rescues" and _leads_them(turn, cases) else "open"
        buttons = [*number_buttons(cases, opens), paging, *await _browsing_buttons(turn, listed, ids)]
    rescues = await rescue_text.rows(turn, cases)
    entries = lines(*(_entry(turn, listed, case, row) for case, row in zip(cases, rescues, strict=True)))
    state = (
        rescue_text.state_of(turn, await queue.read(turn))
        if listed.state == "rescues" and ids and STAFF(turn.person, turn.township)
        else ""
    )
    hint = t("list.ticked", count=len(listed.ticked)) if ticking else ""
    return Message(
        title=_title(turn, listed, len(ids)),
        text="\n\n".join(filter(None, [state, entries or t(f"list.none.{listed.state}"), hint])),
        buttons=[row for row in buttons if row],
    )


@button("cases")
async def named_list(turn: Turn, which: str, page: int) -> None:
    filters = {"state": "open", "unit": turn.person.unit} if which == "unit" else {"state": which}
    if filters["state"] not in get_args(State) or which == "all":
        raise Problem("chat.old_button")
    await turn.redraw(await draw(turn, await new(turn, **filters), page))


@button("list")
async def turn_page(turn: Turn, list_id: int, page: int, ticking: int) -> None:
    listed = await CaseList.get(turn.db, list_id)
    if ticking and listed.owner_id != turn.person.id:  # in a group, each ticks a list of their own
        listed = await _changed(turn, listed)
    await turn.redraw(await draw(turn, listed, page, ticking=bool(ticking)))


@button("list_tick")
async def tick(turn: Turn, list_id: int, case_id: int, on: int, page: int) -> None:
    """Ticks or unticks one case of the list, or all of them if `case_id` is 0."""
    listed = await own(turn, list_id)
    ids = await listed.case_ids(turn.db, search.viewer(turn.person, turn.township))
    chosen = {case_id} if case_id else set(ids)
    listed.ticked = [each for each in ids if (on if each in chosen else each in listed.ticked)]
    await listed.save(turn.db)
    await turn.redraw(await draw(turn, listed, page, ticking=True))


@button("list_filters")
async def offer_filters(turn: Turn, list_id: int, facet: str = "") -> None:
    t, listed = turn.t, await CaseList.get(turn.db, list_id)
    if facet in get_args(Facet):
        options = await _options(turn, listed, facet)
        choices = [
            press(f"{label} {count}", "list_filter", list_id, facet, token(key))
            for key, label, count in options
        ]
        choices.append(press(t("list.any"), "list_filter", list_id, facet, ""))
        buttons = rows(choices, 3)
    else:
        states = [state for state in get_args(State) if state != "all" or listed.found is not None]
        facets = [press(t(f"list.by.{each}"), "list_filters", list_id, each) for each in get_args(Facet)]
        buttons = [
            facets,
            *rows(
                [press(t(f"list.title.{each}"), "list_filter", list_id, "state", each) for each in states], 2
            ),
        ]
        buttons.append([press(t("list.by_nearness"), "list_near", list_id)])
    buttons.append([press(t("flow.return"), "list", list_id, 0, 0)])
    await turn.redraw(Message(title=t("list.filter"), text=t("list.choose_filter"), buttons=buttons))


@button("list_filter")
async def apply_filter(turn: Turn, list_id: int, facet: str, chosen: str) -> None:
    listed = await CaseList.get(turn.db, list_id)
    if facet == "state" and chosen in get_args(State) and (chosen != "all" or listed.found is not None):
        value: str | None = chosen
    elif facet in get_args(Facet):
        value = next((key for key, _, _ in await _options(turn, listed, facet) if token(key) == chosen), None)
    else:
        raise Problem("chat.old_button")
    await turn.redraw(await draw(turn, await _changed(turn, listed, **{facet: value})))


@button("list_near")
async def ask_where_they_are(turn: Turn, list_id: int) -> None:
    await turn.go_private()
    await Deadline.arm(
        turn.db, _AWAITED_PIN, turn.chat, turn.now + _PIN_WAIT, (await CaseList.get(turn.db, list_id)).id
    )
    where = Button(label=turn.t("flow.send_location"), asks="location")
    await turn.reply(Message(text=turn.t("list.where_are_you"), buttons=[[where]]))


async def _is_the_awaited_pin(turn: Turn) -> bool:
    return bool(
        turn.update.pin and turn.person.id and await Deadline.of(turn.db, _AWAITED_PIN, turn.update.chat)
    )


@answers(Awaited.LIST_PIN, _is_the_awaited_pin)
async def order_by_distance(turn: Turn) -> bool:
    """The deadline's stage is the list's id."""
    awaited, pin = await Deadline.of(turn.db, _AWAITED_PIN, turn.update.chat), turn.update.pin
    if not (awaited and pin and (listed := await CaseList.find(turn.db, awaited.stage))):
        return True
    await turn.reply(await draw(turn, await _changed(turn, listed, near=[pin.latitude, pin.longitude])))
    return False


@deadline(_AWAITED_PIN)
async def stop_waiting(context: Context, due: Deadline) -> None:
    """Ends the wait for a pin. The tick has already deleted the deadline, so nothing is left to do."""


async def own(turn: Turn, list_id: int) -> CaseList:
    listed = await CaseList.get(turn.db, list_id)
    if listed.owner_id != turn.person.id:
        raise Problem("flow.not_yours")
    return listed


async def _changed(turn: Turn, listed: CaseList, **changes: Any) -> CaseList:
    """Copies the list with other filters, so that the old one's buttons keep their meaning."""
    return await new(turn, **listed.model_dump(exclude={"id", "owner_id", "made_at", "ticked"}) | changes)


async def _options(turn: Turn, listed: CaseList, facet: Any) -> list[tuple[str, str, int]]:
    counts = (await listed.counts_by(turn.db, search.viewer(turn.person, turn.township), facet))[
        :_MOST_OPTIONS
    ]
    return [(key, turn.t(f"category.{key}") if facet == "category" else key, count) for key, count in counts]


def _leads_them(turn: Turn, cases: list[Case]) -> bool:
    return not DESK(turn.person, turn.township) and all(works_on(turn.person, case) for case in cases)


def _title(turn: Turn, listed: CaseList, total: int) -> str:
    t = turn.t
    filters = [
        listed.search,
        listed.unit,
        listed.village,
        t(f"category.{listed.category}") if listed.category else "",
    ]
    name = "・".join(filter(None, [t(f"list.title.{listed.state}"), *filters]))
    return t("list.total", name=name, count=total)


def _entry(turn: Turn, listed: CaseList, case: Case, as_a_rescue: str) -> str:
    far = ""
    if listed.near and case.latitude is not None and case.longitude is not None:
        metres = metres_between((listed.near[0], listed.near[1]), (case.latitude, case.longitude))
        far = turn.t("list.distance", km=f"{metres / 1000:.1f}")
    if case.life_at_risk and case.is_open:
        return as_a_rescue + far
    return lines(
        (turn.t("chat.drill") if case.drill else "") + case_text.one_line(turn, case),
        turn.t("list.entry", state=case_text.state(turn, case), age=turn.since(case.reported_at)) + far,
    )


async def _browsing_buttons(turn: Turn, listed: CaseList, ids: list[int]) -> list[list[Button]]:
    t, works_cases = turn.t, bool(turn.person.unit) or STAFF(turn.person, turn.township)
    for_all = await actions.button_for(turn, _FOR_ALL[listed.state], ids) if listed.state in _FOR_ALL else []
    tools = [press(t("list.filter"), "list_filters", listed.id)] if works_cases or len(ids) > _PAGE else []
    tools += [press(t("list.tick"), "list", listed.id, 0, 1)] if works_cases and len(ids) > 1 else []
    queues = ["pending", "done"] if DESK(turn.person, turn.township) and listed.found is None else []
    shortcuts = [
        press(t(f"list.title.{state}"), "cases", state, 0) for state in queues if state != listed.state
    ]
    return [for_all, shortcuts, tools]


async def _ticking_buttons(
    turn: Turn, listed: CaseList, cases: list[Case], ids: list[int], page: int, paging: list[Button]
) -> list[list[Button]]:
    def box(label: str, case_id: int, on: bool) -> Button:
        return press(f"{'☑' if on else '☐'} {label}", "list_tick", listed.id, case_id, int(not on), page)

    boxes = [box(case.number, case.id, case.id in listed.ticked) for case in cases]
    everything = box(turn.t("list.all", count=len(ids)), 0, bool(ids) and set(ids) <= set(listed.ticked))
    doable = [
        key
        for name in bulk.ACTIONS
        for key in await actions.button_for(turn, name, listed.ticked, every=False)
    ]
    return [
        *rows(boxes, 3),
        [everything, *paging],
        *rows(doable, 2),
        [press(turn.t("flow.return"), "list", listed.id, page, 0)],
    ]
