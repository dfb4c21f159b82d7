"""A shelter's supplies: received, issued and left. A shortage becomes a case."""

from bot.chat import Message, lines, press, rows
from bot.eoc.intake import filing
from bot.eoc.shelters.openings import still_there
from bot.eoc.shelters.supplies import Stock, item_key, stock_of
from bot.flows.forms.shelters import HOUSEHOLD, SHORTAGE, SUPPLY_ISSUED, SUPPLY_LEFT, SUPPLY_RECEIVED
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button
from bot.handlers.registers import writing
from bot.handlers.registers.subjects import Subject
from bot.handlers.shelters.registers import opening_of, shelter_register
from bot.problem import Problem
from storage.cases import Report
from storage.categories import EMIC_TYPES, Category
from storage.entries import Entry
from storage.shelters import Shelter

_LISTED = 40


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    stocks = await stock_of(turn.db, int(subject.key))
    if not stocks and session.form is not SUPPLY_RECEIVED:
        raise Problem("supplies.none_received")
    session.picks["item"] = [(key, stock.item) for key, stock in stocks.items()]
    session.answers.setdefault("at", turn.now.isoformat())
    if session.form is SUPPLY_ISSUED:
        households = await still_there(turn, HOUSEHOLD.name, await opening_of(turn, subject.key))
        session.picks["household"] = [(str(h.id), f"#{h.serial} {h.answers['name']}") for h in households]
        if not households:
            session.skip("household")


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    stocks = await stock_of(turn.db, int(entry.subject))
    for stock in stocks.values():
        if stock.left < 0:
            raise Problem("supplies.overdrawn", item=stock.item, received=stock.received, issued=stock.issued)
    if not (mine := stocks.get(item_key(entry.answers["item"]["name"]))):
        return ""
    if entry.answers.get("measure", mine.measure) != mine.measure and mine.measure and not entry.voided:
        raise Problem("supplies.other_measure", item=mine.item, measure=mine.measure)
    return lines(_line(turn, mine), "" if mine.left else turn.t("supplies.run_out"))


def _line(context: Context, stock: Stock) -> str:
    line = context.t("supplies.line", **vars(stock), left=stock.left).strip()
    return line if stock.counted is None else line + context.t("supplies.counted", counted=stock.counted)


RECEIVED, ISSUED, LEFT_OVER = SUPPLIES = [
    writing.declare(shelter_register(form, headline=("item", "quantity"), prepare=_prepare, saved=_saved))
    for form in (SUPPLY_RECEIVED, SUPPLY_ISSUED, SUPPLY_LEFT)
]


@button("supplies")
async def show_stock(turn: Turn, opening_id: int, page: int = 0) -> None:
    t, subject = turn.t, await _kept(turn, opening_id)
    shown = ListPage(list((await stock_of(turn.db, opening_id)).values()), page, _LISTED)
    buttons = []
    for each in SUPPLIES:
        buttons.append(press(t(f"supplies.add.{each.name}"), "entry_add", each.name, opening_id))
        buttons.append(press(t(f"supplies.list.{each.name}"), "entries", each.name, opening_id, 0))
    paging = shown.buttons(t, lambda label, to: press(label, "supplies", opening_id, to))
    onward = [press(t("supplies.shortage"), "shortage", opening_id), *paging, *filter(None, [subject.home])]
    await turn.reply(
        Message(
            title=t("supplies.title", name=subject.name),
            text=lines(*(_line(turn, stock) for stock in shown.items)) or t("supplies.none"),
            buttons=[*rows(buttons, 2), *rows(onward, 1)],
            drill=subject.drill,
        )
    )


@button("shortage")
async def begin_shortage(turn: Turn, opening_id: int) -> None:
    await forms.begin(turn, SHORTAGE, subject=opening_id, heading=(await _kept(turn, opening_id)).name)


@forms.submitted(SHORTAGE)
async def file_shortage(turn: Turn, session: FormSession) -> None:
    subject = await _kept(turn, int(session.draft.subject))
    opening = await opening_of(turn, subject.key)
    if opening.drill and opening.state == "closed":
        raise Problem("shelter.is_closed")
    shelter = await Shelter.get(turn.db, opening.shelter_id)
    latitude, longitude = shelter.position or (None, None)
    report = Report(
        category=Category.OTHER,
        emic_type=EMIC_TYPES[Category.OTHER],
        drill=opening.drill,
        description=turn.t("supplies.case", name=shelter.name, words=session.answers["words"]),
        address=f"{shelter.name} {shelter.address}".strip(),
        latitude=latitude,
        longitude=longitude,
        village=shelter.village if shelter.village in turn.township.area.village_names else None,
        reported_at=turn.now,
    )
    case = await filing.file_case(turn, turn.person, report, [])
    session.draft.case_id = case.id
    buttons = [press(turn.t("case.button.follow_up"), "follow_up", case.id), *filter(None, [subject.home])]
    text = turn.t("supplies.filed", number=case.number)
    await turn.reply(Message(text=text, buttons=[buttons], drill=case.drill))


async def _kept(turn: Turn, opening_id: int) -> Subject:
    subject = await RECEIVED.subject(turn, str(opening_id))
    if not RECEIVED.may_write(turn, subject):
        raise RECEIVED.refusal(turn)
    await turn.go_private()
    return subject
