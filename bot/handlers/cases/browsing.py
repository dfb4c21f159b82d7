"""/cases, /case, a case's details and photos, and follow-ups."""

import re
from collections.abc import Callable

from bot.chat import Button, Card, Message, lines, press, rows
from bot.eoc.cases import lookup
from bot.eoc.intake import filing
from bot.eoc.rights import DESK, ROSTER, STAFF
from bot.flows.forms.cases import FOLLOW_UP
from bot.flows.reports import place_of
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button, check_may_see
from bot.handlers.cases.cards import number_buttons
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command, on_message
from bot.problem import Problem
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.log import LogLine

_PAGE = 9
# Other subjects add their own buttons to a case's details here.
EXTRA_ACTIONS: list[Callable[[Turn, Case], list[Button]]] = []


@command("cases", section="cases", order=0, pinned=True, public=True)
async def list_cases(turn: Turn) -> None:
    await turn.reply(await _listing(turn, next(iter(_lists(turn))), 0))


@button("cases")
async def turn_page(turn: Turn, which: str, page: int) -> None:
    if which not in _lists(turn) or page < 0:
        raise Problem("chat.old_button")
    await turn.redraw(await _listing(turn, which, min(page, 10_000)))


@command("case", section="cases", order=1, public=True)
async def find_case(turn: Turn, words: str = "") -> None:
    if not words:
        raise Problem("case.which")
    await open_case(turn, await lookup.case_numbered(turn, words))


@on_message
async def bare_number(turn: Turn) -> bool:
    is_number = (
        turn.update.private and turn.person.id and re.fullmatch(r"\d{3}-\d{4,6}", turn.update.text.strip())
    )
    if is_number:
        await find_case(turn, turn.update.text)
    return bool(is_number)


@case_button("open", ROSTER)
async def open_case(turn: Turn, case: Case) -> None:
    await check_may_see(turn, case)
    in_private = turn.chat == turn.update.sender
    if not in_private or DESK(turn.person, turn.township):
        await turn.reply(Card("case", case.id))
    elif turn.person.unit in case.units:
        await turn.reply(Card("order", case.id))
    else:
        await (
            details(turn, case) if STAFF(turn.person, turn.township) else turn.reply(Card("outcome", case.id))
        )


@case_button("details", ROSTER)
async def details(turn: Turn, case: Case) -> None:
    """The whole description and history, and the rarer things to do."""
    await check_may_see(turn, case)
    await turn.go_private()
    log = [
        line
        for line in await LogLine.of_cases(turn.db, await case.family(turn.db))
        if line.kind != "case.overdue"
    ]
    report = await case_text.report(turn, case, 2000)
    shown = log[-12:]
    history = lines(
        *(
            case_text.log_line(turn, line, (2400 - len(case.description[:2000])) // len(shown))
            for line in shown
        )
    )
    await turn.reply(
        Message(
            title=case_text.title(turn, case),
            text="\n\n".join([report, await case_text.progress(turn, case), history]),
            buttons=rows(_actions(turn, case), 2),
            drill=case.drill,
        )
    )


@case_button("photos", ROSTER)
async def show_photos(turn: Turn, case: Case) -> None:
    await check_may_see(turn, case)
    await turn.go_private()
    attached = await Attachment.of_cases(turn.db, await case.family(turn.db))
    stored = [item for item in attached if item.state == "stored"]
    if not stored:
        raise Problem("case.no_photos", number=case.number)
    for stage in ("before", "during", "after"):
        if photos := case_text.photo_paths([item for item in stored if item.stage == stage]):
            text = turn.t(f"case.photos.{stage}", number=case.number)
            await turn.reply(Message(text=text, photos=photos, gallery=True, drill=case.drill))
    for item in stored:
        if item.kind != "photo":
            text = turn.t(f"case.photos.{item.kind}", number=case.number)
            await turn.reply(Message(text=text, file=f"photos/{item.file}", drill=case.drill))


@command("followup", section="report", order=2)
async def choose_follow_up(turn: Turn, words: str = "") -> None:
    if words:
        number, *news = words.split(maxsplit=1)
        case = await lookup.case_numbered(turn, number)
        await check_may_see(turn, case)
        session = await forms.new_session(turn, FOLLOW_UP, subject=str(case.id), heading=case.number)
        await drafts.feed(turn, session, "".join(news))
        return
    if not (cases := await Case.reported_by(turn.db, turn.person.id, _PAGE)):
        raise Problem("list.none.mine")
    text = lines(*(case_text.one_line(turn, case) for case in cases))
    await turn.reply(
        Message(title=turn.t("report.which_to_follow"), text=text, buttons=number_buttons(cases, "follow_up"))
    )


@case_button("follow_up", ROSTER)
async def start_follow_up(turn: Turn, case: Case) -> None:
    await check_may_see(turn, case)
    await forms.begin(turn, FOLLOW_UP, subject=case.id, heading=case.number)


@forms.submitted(FOLLOW_UP)
async def follow_up(turn: Turn, session: FormSession) -> None:
    case, answers = await Case.get(turn.db, int(session.draft.subject)), session.answers
    words, photos = answers.get("words", ""), answers.get("photos", [])
    if not case.has_place and "place" not in answers and (address := turn.read(words).address):
        session.answer("place", FOLLOW_UP["place"].parse(address, session))
    case = await filing.follow_up(
        turn, turn.person, case, words, photos, place=place_of(session), life_at_risk=session.life_at_risk
    )
    session.draft.case_id = case.id
    text = lines(
        turn.t("report.followed_up", number=case.number),
        turn.t("flow.call_119") if session.life_at_risk else "",
    )
    await turn.reply(Message(text=text, drill=case.drill))


def _lists(turn: Turn) -> list[str]:
    """Those that the person may ask for, their usual one first."""
    if DESK(turn.person, turn.township):
        return ["open", "pending", "done", "mine"]
    unit = ["unit"] if turn.person.unit else []
    return [*unit, "open", "mine"] if STAFF(turn.person, turn.township) else ["mine", *unit]


async def _listing(turn: Turn, which: str, page: int) -> Message:
    t, db, span = turn.t, turn.db, (_PAGE + 1, page * _PAGE)
    match which:
        case "open":
            found = await Case.still_open(db, *span)
        case "unit":
            found = await Case.open_for_unit(db, turn.person.unit or "", *span)
        case "mine":
            found = await Case.reported_by(db, turn.person.id, *span)
        case _:
            found = await Case.with_status(db, Status(which), *span)
    cases = found[:_PAGE]
    entries = [
        lines(
            (t("chat.drill") if case.drill else "") + case_text.one_line(turn, case),
            t("list.entry", state=case_text.state(turn, case), age=turn.since(case.reported_at)),
        )
        for case in cases
    ]
    paging = [press(t("flow.previous"), "cases", which, page - 1)] if page else []
    paging += [press(t("flow.more"), "cases", which, page + 1)] if len(found) > _PAGE else []
    others = [press(t(f"list.title.{other}"), "cases", other, 0) for other in _lists(turn) if other != which]
    return Message(
        title=t(f"list.title.{which}"),
        text=lines(*entries) or t(f"list.none.{which}"),
        buttons=[row for row in (*number_buttons(cases), paging, others) if row],
    )


def _actions(turn: Turn, case: Case) -> list[Button]:
    names = ["follow_up"]
    if DESK(turn.person, turn.township):
        names += {
            Status.MERGED: ["unmerge"],
            Status.REJECTED: ["reopen"],
            Status.CLOSED: ["reopen", "merge"],
            Status.ASSIGNED: ["order", "merge"],
            Status.ACCEPTED: ["order", "merge"],
        }.get(case.status, ["merge"])
    own = [press(turn.t(f"case.button.{name}"), name, case.id) for name in names]
    return [*own, *(extra for more in EXTRA_ACTIONS for extra in more(turn, case))]
