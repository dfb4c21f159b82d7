"""The list of equipment and contractors, and which case or village has each item now."""

from bot.chat import Button, clip, lines, press
from bot.eoc.cases import lookup
from bot.eoc.equipment import deployments
from bot.eoc.rights import STAFF
from bot.flows.forms.equipment import DEPLOYMENT, EQUIPMENT
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, status_part
from bot.handlers.duty.text import some
from bot.handlers.registers import showing, writing
from bot.handlers.registers.listing import hub
from bot.handlers.registers.nesting import entry_in
from bot.handlers.registers.register import Register, changeable
from bot.handlers.registers.subjects import Subject
from bot.problem import Problem
from storage.cases import Case
from storage.entries import Entry

_CASES_FIRST, _CASES_KNOWN = 6, 500  # offered before the villages; and found by typing a number

hub("equipment", order=24, outstanding=deployments.out_now)


def _picked(item: Entry) -> dict[str, str]:
    name = " ".join(filter(None, [item.answers.get("name"), item.answers.get("owner")]))
    return {"id": str(item.id), "name": clip(name, 30)}


def _whereabouts(context: Context, item: Entry, out: list[Entry]) -> str:
    places = [
        f"{each.answers['destination']['name']} ×{each.answers['quantity']}"
        for each in out
        if deployments.item_of(each) == item.id
    ]
    return context.t("equipment.out_at", places=some(context, places)) if places else ""


async def _item_state(context: Context, item: Entry) -> str:
    out = await deployments.out_now(context)
    free = context.t(
        "equipment.free", count=max(0, deployments.free(item, out)), total=item.answers["quantity"]
    )
    return "｜".join(filter(None, [free, _whereabouts(context, item, out)]))


async def _check_stock(turn: Turn, item: Entry) -> None:
    out = await deployments.out_now(turn)
    if deployments.free(item, out) < 0:
        there = 0 if item.voided else item.answers["quantity"]
        raise Problem(
            "equipment.too_few",
            name=_picked(item)["name"],
            count=there,
            wanted=there - deployments.free(item, out),
        )


async def _item_saved(turn: Turn, item: Entry, before: Entry | None) -> None:
    await _check_stock(turn, item)


async def _item_actions(turn: Turn, item: Entry) -> list[Button]:
    """One that is out can be opened from here, to be moved or returned."""
    out = await deployments.out_now(turn)
    buttons = (
        [press(turn.t("equipment.send"), "equipment_send", item.id)]
        if deployments.free(item, out) > 0
        else []
    )
    return buttons + [
        press(clip(f"📍 {each.answers['destination']['name']}", 24), "entry", each.id)
        for each in [each for each in out if deployments.item_of(each) == item.id][:10]
    ]


ITEMS = writing.declare(
    Register(
        EQUIPMENT,
        headline=("name", "owner", "phone"),
        hub="equipment",
        standing=True,
        saved=_item_saved,
        state=_item_state,
        actions=_item_actions,
    )
)


@button("equipment_send", STAFF)
async def send_out(turn: Turn, item_id: int) -> None:
    item = await entry_in(turn, str(item_id), [ITEMS.name])
    only_one = {"quantity": 1} if deployments.free(item, await deployments.out_now(turn)) == 1 else {}
    await writing.begin(turn, DEPLOYMENTS, answers={"item": _picked(item), **only_one})


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    """A case is named by its number, kind and village, since `purge` keeps what was picked."""
    out, items = await deployments.out_now(turn), await Entry.of(turn.db, ITEMS.name, None)
    offered = [_picked(item) for item in items if entry or deployments.free(item, out) > 0]
    if not offered:
        raise Problem("equipment.none_free" if items else "equipment.none_listed")
    cases = [
        (str(case.id), " ".join(filter(None, [case.number, case_text.kind(turn, case), case.village])))
        for case in await Case.still_open(turn.db, _CASES_KNOWN)
    ]
    villages = [(name, name) for name in turn.township.area.village_names]
    session.picks["item"] = [(pick["id"], pick["name"]) for pick in offered]
    session.picks["destination"] = [*cases[:_CASES_FIRST], *villages, *cases[_CASES_FIRST:]]


async def _deployment_saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    item = await Entry.get(turn.db, deployments.item_of(entry))
    if not deployments.is_out(entry):
        return ""
    await _check_stock(turn, item)
    whom = " ".join(filter(None, map(item.answers.get, ("owner", "contact", "phone"))))
    return turn.t("equipment.call", whom=whom) if "phone" in item.answers else ""


async def _deployment_state(context: Context, entry: Entry) -> str:
    if not deployments.is_out(entry):
        return context.t("equipment.returned")
    place = entry.answers["destination"]["id"]
    case = (
        await lookup.survivor(context, await Case.get(context.db, int(place))) if place.isdecimal() else None
    )
    return lines(
        context.t("equipment.out_since", time=context.time(entry.made_at)),
        context.t("equipment.case_ended") if case and not case.is_open else "",
    )


async def _deployment_actions(turn: Turn, entry: Entry) -> list[Button]:
    if not deployments.is_out(entry):
        return []
    return [
        press(turn.t("equipment.return"), "equipment_return", entry.id),
        press(turn.t("equipment.move"), "entry_correct", entry.id, "destination"),
    ]


DEPLOYMENTS = writing.declare(
    Register(
        DEPLOYMENT,
        headline=("item", "quantity", "destination"),
        hub="equipment",
        prepare=_prepare,
        saved=_deployment_saved,
        state=_deployment_state,
        actions=_deployment_actions,
    )
)


@button("equipment_return", STAFF)
async def take_back(turn: Turn, entry_id: int) -> None:
    register, subject, entry = await changeable(turn, entry_id)
    if register is DEPLOYMENTS and deployments.is_out(entry):
        await turn.redraw(await writing.revise(turn, entry.id, {"returned_at": turn.now.isoformat()}))
    else:
        await turn.reply(await showing.entry_message(turn, register, subject, entry))


@status_part(STAFF)
async def out_now(context: Context) -> str:
    out = await deployments.out_now(context)
    return context.t("equipment.status", count=sum(each.answers["quantity"] for each in out)) if out else ""
