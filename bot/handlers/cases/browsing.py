"""One case: its card, its details and its photos."""

from collections.abc import Callable

from bot.chat import Button, Card, Message, clip, lines, press, rows
from bot.eoc.cases import bulk, corrections
from bot.eoc.cases.access import check_may_see
from bot.eoc.rights import DESK, ROSTER, STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.core.context import Turn
from bot.problem import Problem
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.log import LogLine

_CALLERS_SHOWN = 40
# Other subjects add their own buttons to a case's details here.
EXTRA_ACTIONS: list[Callable[[Turn, Case], list[Button]]] = []


@case_button("open", ROSTER)
async def open_case(turn: Turn, case: Case) -> None:
    await check_may_see(turn, turn.person, case)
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
    """Shows the case's whole description and history, with buttons for the rarer things to do."""
    await check_may_see(turn, turn.person, case)
    await turn.go_private()
    log = [
        line
        for line in await LogLine.of_cases(turn.db, await case.family(turn.db))
        if line.kind != "case.overdue"
    ]
    report = await case_text.report(turn, case, 1500)
    shown = log[-12:]
    history = lines(
        *(
            case_text.log_line(turn, line, (1900 - len(case.description[:1500])) // len(shown))
            for line in shown
        )
    )
    await turn.reply(
        Message(
            title=case_text.title(turn, case),
            text="\n\n".join(
                filter(
                    None, [report, await _callers(turn, case), await case_text.progress(turn, case), history]
                )
            ),
            buttons=rows(await _actions(turn, case), 2),
            drill=case.drill,
        )
    )


@case_button("photos", ROSTER)
async def show_photos(turn: Turn, case: Case) -> None:
    await check_may_see(turn, turn.person, case)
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


async def _actions(turn: Turn, case: Case) -> list[Button]:
    names = ["follow_up", *(["amend"] if await corrections.may_correct(turn, turn.person, case) else [])]
    names += [name for name in ("hold", "resume") if bulk.applicable(turn, turn.person, name, [case])]
    names += ["take_again"] if case.status == Status.DONE and turn.person.unit == case.unit else []
    if DESK(turn.person, turn.township):
        names += ["no_rescue"] if case.life_at_risk else []
        names += {
            Status.MERGED: ["unmerge"],
            Status.REJECTED: ["reopen"],
            Status.DONE: ["reopen", "merge"],
            Status.CLOSED: ["reopen", "merge"],
            Status.ASSIGNED: ["order", "merge"],
            Status.ACCEPTED: ["order", "merge"],
        }.get(case.status, ["merge"])
    own = [press(turn.t(f"case.button.{name}"), name, case.id) for name in names]
    return [*own, *(extra for more in EXTRA_ACTIONS for extra in more(turn, case))]


async def _callers(turn: Turn, case: Case) -> str:
    """Lists its later callers, and those of the cases merged into it, so that staff can ring each back."""
    others = await case.duplicates(turn.db) if STAFF(turn.person, turn.township) else []
    callers = [clip(f"{each.caller} {each.caller_phone or ''}".strip(), 20) for each in others if each.source]
    callers += [
        f"{each.name[:10]} {each.phone}".strip()
        for each in case.other_callers
        if STAFF(turn.person, turn.township)
    ]
    listed = turn.t.join(list(dict.fromkeys(filter(None, callers)))[:_CALLERS_SHOWN])
    return turn.t("case.line.callers", callers=listed) if listed else ""
