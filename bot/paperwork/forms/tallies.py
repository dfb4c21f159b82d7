"""The numbered reports. A tally is counted from the very lines of its list, so the two cannot disagree."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from bot.chat import lines
from bot.eoc import losses
from bot.eoc.losses import Loss
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY, DAMAGE
from bot.flows.forms.scheduled import DAMAGE_SUMMARY
from bot.paperwork import dossier as telling
from bot.paperwork.clerk import Clerk
from bot.paperwork.numbering import Bodies, Series
from bot.paperwork.page import Line, Table, centred, label, listing, prose
from storage import case_tallies
from storage.cases import UNCOUNTED, Case
from storage.categories import Category
from storage.loss_kinds import FARM_FIGURES

_HARMED = ("dead", "missing", "seriously_injured", "lightly_injured")
_HOUSES = ("houses_destroyed", "houses_half_destroyed")
_FACILITIES = ("roads", "levees", "schools", "car_parks", "markets")
_OTHERS = {Category.FLOOD: "flooded", Category.TREE: "trees", Category.SIGNBOARD: "signboards"}
_SUMMARY = (
    _HARMED,
    _HOUSES,
    ("trapped", "evacuated", "sheltered"),
    FARM_FIGURES,
    _FACILITIES,
    tuple(_OTHERS.values()),
    ("personnel", "vehicle_trips"),
)


class Item(NamedTuple):
    """A line of a list, which counts as one."""

    kind: str
    village: str | None
    particulars: list[str]


async def _casualties(clerk: Clerk) -> Bodies:
    items = []
    for person in await losses.casualties(clerk.db, clerk.event_id):
        shown = clerk.filled(CASUALTY, person.answers).shown
        went = " ".join(filter(None, [shown("hospital") or shown("went"), shown("went_to")]))
        particulars = [
            *map(shown, ("name", "born", "id_number", "address")),
            shown("cause") or telling.kind(clerk, person.case),
            lines(went, shown("handling")),
            lines(person.case.number, shown("note")),
        ]
        items.append(Item(person.kind, person.village, particulars))
    return await _pair(clerk, "casualty", _HARMED, items, (20, 26, 32, 28, 50, 42, 45, 24))


async def _houses(clerk: Clerk) -> Bodies:
    items = []
    for house in await losses.damage(clerk.db, clerk.event_id):
        shown = clerk.filled(DAMAGE, house.answers).shown
        particulars = [shown("name"), _where(clerk, house), shown("structure"), shown("floor_area")]
        items.append(Item(house.kind, house.village, [*particulars, *_dealt_with(clerk, house)]))
    return await _pair(clerk, "house", _HOUSES, items, (20, 26, 78, 26, 30, 57, 30))


async def _facilities(clerk: Clerk) -> Bodies:
    items = []
    for each in await losses.damage(clerk.db, clerk.event_id):
        extent = each.answers.get("extent") or telling.scene(clerk, each.case, in_a_list=True)
        particulars = [each.answers.get("facility", ""), _where(clerk, each), extent]
        items.append(Item(each.kind, each.village, [*particulars, *_dealt_with(clerk, each)]))
    return await _pair(clerk, "facility", _FACILITIES, items, (20, 30, 78, 60, 53, 26))


async def _others(clerk: Clerk) -> Bodies:
    """Its last column takes the cases that no other tally has."""
    elsewhere = {
        each.case.id
        for each in await losses.damage(clerk.db, clerk.event_id)
        if each.kind in (*_HOUSES, *_FACILITIES)
    }
    items = []
    for case in await _counted(clerk):
        if case.category in _OTHERS or (case.id not in elsewhere and case.category != Category.TRAPPED):
            kind = _OTHERS.get(case.category, "other")
            scene = lines(
                telling.kind(clerk, case) if kind == "other" else "",
                telling.scene(clerk, case, in_a_list=True),
            )
            items.append(
                Item(
                    kind,
                    case.village,
                    [clerk.place(vars(case)), scene, telling.handling(clerk, case), case.number],
                )
            )
    return await _pair(clerk, "other", (*_OTHERS.values(), "other"), items, (20, 78, 85, 60, 24))


async def _control(clerk: Clerk) -> Bodies:
    rows: list[Line] = [
        [
            centred(case.number),
            centred(clerk.stamp(case.reported_at)),
            centred(clerk.stamp(case.done_at)),
            *(telling.kind(clerk, case), clerk.place(vars(case)), telling.gist(case)),
            *(telling.how_bad(clerk, case), telling.handling(clerk, case)),
        ]
        for case in await _counted(clerk)
    ]
    return {
        "case_control": [listing(clerk.words("case_control.columns"), (21, 22, 22, 23, 44, 63, 30, 42), rows)]
    }


def summary(clerk: Clerk, figures: Answers, taken_in: int | None) -> Bodies:
    """災情及動員統計表, from the figures that the scheduled report is prefilled with."""
    filled, rows = clerk.filled(DAMAGE_SUMMARY, figures), []
    for group, keys in zip(clerk.words("mobilisation.groups"), _SUMMARY, strict=True):
        for key in keys:
            field = DAMAGE_SUMMARY[key]
            unit = centred(clerk.unit_of(filled, field))
            rows.append([group if key == keys[0] else None, filled.label(field), figures.get(key), unit])
    table = listing(clerk.words("mobilisation.columns"), (32, 34, 20, 14), rows)
    sheltered = clerk.t("paper.mobilisation.taken_in", count=taken_in) if taken_in is not None else ""
    return {
        "mobilisation": [
            table,
            prose(clerk.t("paper.blank_note") + sheltered, style="note"),
            clerk.signatures("approver"),
        ]
    }


async def _counted(clerk: Clerk) -> list[Case]:
    cases = await Case.of_event(clerk.db, clerk.event_id)
    return [case for case in cases if case.status not in UNCOUNTED and case.drill == clerk.drill]


async def _ever_reported(clerk: Clerk) -> set[str]:
    cases = await case_tallies.by_category(clerk.db, clerk.event) if clerk.event else []
    kinds = {_OTHERS[each.category] for each in cases if each.category in _OTHERS}
    return kinds.union(await losses.totals(clerk.db, clerk.event_id))


def _where(clerk: Clerk, loss: Loss) -> str:
    return loss.answers.get("address") or clerk.place(vars(loss.case))


def _dealt_with(clerk: Clerk, loss: Loss) -> list[str]:
    handling = loss.answers.get("handling") or telling.handling(clerk, loss.case)
    return [handling, lines(loss.case.number, loss.answers.get("note"))]


async def _pair(
    clerk: Clerk, name: str, kinds: Sequence[str], items: list[Item], widths: Sequence[int]
) -> Bodies:
    items = [item for item in items if item.kind in kinds]
    villages = dict.fromkeys([*clerk.township.area.village_names, *(item.village for item in items)])
    places = {village: village or clerk.t("paper.no_village") for village in villages}
    order = list(villages)
    items.sort(key=lambda item: order.index(item.village))
    lists = [
        listing(
            clerk.words(f"{name}_list.columns"),
            widths,
            [[places[item.village], *item.particulars] for item in items if item.kind == kind],
            caption,
            blank_rows=1,
        )
        for kind, caption in zip(kinds, clerk.words(f"{name}_list.captions"), strict=True)
    ]
    tally = _tally(clerk, name, kinds, items, places, await _ever_reported(clerk))
    return {
        f"{name}_tally": [
            tally,
            prose(clerk.t("paper.blank_note"), style="note"),
            clerk.signatures("approver"),
        ],
        f"{name}_list": lists,
    }


def _tally(
    clerk: Clerk,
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
            label(clerk.t("paper.total")),
            *(totals.get(kind, 0 if kind in reported else None) for kind in kinds),
        ]
    )
    return listing(clerk.words(f"{name}_tally.columns"), [1] * (len(kinds) + 1), rows)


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
