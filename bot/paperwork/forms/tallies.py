"""The numbered reports. A tally is counted from the very lines of its list, so the two cannot disagree."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from bot.chat import lines
from bot.eoc.losses import tallies
from bot.eoc.losses.tallies import Loss
from bot.flows.forms.losses import CASUALTY, DAMAGE
from bot.paperwork import case_record as telling
from bot.paperwork import disagreement
from bot.paperwork.forms.summaries import CASUALTIES, FACILITIES, HOUSES
from bot.paperwork.numbering import Bodies, Series
from bot.paperwork.page import Line, Table, centred, label, listing, prose
from bot.paperwork.print_context import PrintContext
from storage.cases import UNCOUNTED, Case
from storage.categories import Category

_BLANK_ROWS = {2: 4, 4: 5, 5: 2}  # by how many lists a form has, so that a PDF splits none


class Item(NamedTuple):
    """A line of a list, which counts as one."""

    kind: str
    village: str | None
    particulars: list[str]


async def _casualties(context: PrintContext) -> Bodies:
    items = []
    for person in await tallies.casualties(context.db, context.event_id):
        shown = context.filled(CASUALTY, person.answers).shown
        went = " ".join(filter(None, [shown("hospital") or shown("went"), shown("went_to")]))
        particulars = [
            *map(shown, ("name", "born", "id_number", "address")),
            shown("cause") or telling.cause(context, person.case),
            lines(went, shown("handling")),
            lines(person.case.number, shown("note")),
        ]
        items.append(Item(person.kind, person.village, particulars))
    return await _pair(context, "casualty", CASUALTIES, items, (20, 26, 32, 28, 50, 42, 45, 24))


async def _houses(context: PrintContext) -> Bodies:
    items = []
    for house in await tallies.damage(context.db, context.event_id):
        shown = context.filled(DAMAGE, house.answers).shown
        particulars = [shown("name"), _where(context, house), shown("structure"), shown("floor_area")]
        items.append(Item(house.kind, house.village, [*particulars, *_dealt_with(context, house)]))
    return await _pair(context, "house", HOUSES, items, (20, 26, 78, 26, 30, 57, 30))


async def _facilities(context: PrintContext) -> Bodies:
    items = []
    for each in await tallies.damage(context.db, context.event_id):
        extent = each.answers.get("extent") or telling.scene(context, each.case, in_a_list=True)
        particulars = [each.answers.get("facility", ""), _where(context, each), extent]
        items.append(Item(each.kind, each.village, [*particulars, *_dealt_with(context, each)]))
    return await _pair(context, "facility", FACILITIES, items, (20, 30, 78, 60, 53, 26))


async def _others(context: PrintContext) -> Bodies:
    """Its last column takes the cases that no other tally has."""
    elsewhere = {
        each.case.id
        for each in await tallies.damage(context.db, context.event_id)
        if each.kind in (*HOUSES, *FACILITIES)
    }
    items = []
    for case in await _counted(context):
        kind = tallies.place_kind(case) or "other"
        if kind != "other" or (case.id not in elsewhere and case.category != Category.TRAPPED):
            scene = lines(
                telling.kind(context, case) if kind == "other" else "",
                telling.scene(context, case, in_a_list=True),
            )
            items.append(
                Item(
                    kind,
                    case.village,
                    [context.place(vars(case)), scene, telling.handling(context, case), case.number],
                )
            )
    return await _pair(context, "other", (*tallies.PLACES.values(), "other"), items, (20, 78, 85, 60, 24))


async def _control(context: PrintContext) -> Bodies:
    """Once anyone is registered, a case's toll comes before what was first reported of it."""
    people: defaultdict[int, list[Loss]] = defaultdict(list)
    for person in await tallies.casualties(context.db, context.event_id):
        people[person.case.id].append(person)

    def harm(case: Case) -> str:
        if not any(each.entry for each in people[case.id]):
            return telling.how_bad(context, case)
        first = context.line(context.t("paper.as_reported"), telling.how_bad(context, case))
        return lines(telling.harm(context, people[case.id]), first)

    rows: list[Line] = [
        [
            centred(case.number),
            centred(context.stamp(case.reported_at)),
            centred(context.stamp(case.done_at)),
            *(telling.kind(context, case), context.place(vars(case)), telling.gist(case)),
            *(harm(case), telling.handling(context, case)),
        ]
        for case in await _counted(context)
    ]
    return {
        "case_control": [
            listing(context.words("case_control.columns"), (21, 22, 22, 21, 58, 48, 38, 37), rows)
        ]
    }


async def _counted(context: PrintContext) -> list[Case]:
    cases = await Case.of_event(context.db, context.event_id)
    return [case for case in cases if case.status not in UNCOUNTED and case.drill == context.drill]


def _where(context: PrintContext, loss: Loss) -> str:
    return loss.answers.get("address") or context.place(vars(loss.case))


def _dealt_with(context: PrintContext, loss: Loss) -> list[str]:
    handling = loss.answers.get("handling") or telling.handling(context, loss.case)
    return [handling, lines(loss.case.number, loss.answers.get("note"))]


async def _pair(
    context: PrintContext, name: str, kinds: Sequence[str], items: list[Item], widths: Sequence[int]
) -> Bodies:
    items = [item for item in items if item.kind in kinds]
    villages = dict.fromkeys([*context.township.area.village_names, *(item.village for item in items)])
    places = {village: village or context.t("paper.no_village") for village in villages}
    order = list(villages)
    items.sort(key=lambda item: order.index(item.village))
    lists = [
        listing(
            context.words(f"{name}_list.columns"),
            widths,
            [[places[item.village], *item.particulars] for item in items if item.kind == kind],
            caption,
            blank_rows=_BLANK_ROWS[len(kinds)] if context.blank else 1,
        )
        for kind, caption in zip(kinds, context.words(f"{name}_list.captions"), strict=True)
    ]
    tally = _tally(
        context, name, kinds, items, places, await tallies.present_totals(context.db, context.event_id)
    )
    return {
        f"{name}_tally": [
            tally,
            *([await disagreement.unregistered(context)] if name == "casualty" else []),
            prose(context.t("paper.blank_note"), style="note"),
            context.signatures("approver"),
        ],
        f"{name}_list": lists,
    }


def _tally(
    context: PrintContext,
    name: str,
    kinds: Sequence[str],
    items: list[Item],
    places: dict[str | None, str],
    reported: Collection[str],
) -> Table:
    """A total is zero only where something was reported and has since been struck off."""
    counts, totals = (
        Counter((item.village, item.kind) for item in items),
        Counter(item.kind for item in items),
    )
    rows: list[Line] = [
        [centred(place), *(counts.get((village, kind)) for kind in kinds)]
        for village, place in places.items()
    ]
    rows.append(
        [
            label(context.t("paper.total")),
            *(totals.get(kind, 0 if kind in reported else None) for kind in kinds),
        ]
    )
    return listing(context.words(f"{name}_tally.columns"), [1] * (len(kinds) + 1), rows)


CONTROL = Series("control", _control, listing="case_control")
PAIRS = {
    name: Series(name, draw, listing=f"{name}_list")
    for name, draw in {
        "casualty": _casualties,
        "house": _houses,
        "facility": _facilities,
        "other": _others,
    }.items()
}
