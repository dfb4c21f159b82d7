"""待回電 in the chat: clerks get a list of callers to ring, in place of a reporter's thanks."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.cases import ring_backs as rules
from bot.eoc.people import staffing
from bot.eoc.rescues import queue
from bot.eoc.rights import STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.cases.notifications import case_of
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged, status_part, view
from storage import ring_backs
from storage.cases import Case
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_LIST = Card("ring_backs", "all")
_SHOWN, _MOST_CALLERS = 9, 10


@on_logged("case.finished", "case.rejected")
async def list_the_callers(context: Context, line: LogLine) -> None:
    """Sends the list to the clerks who took the calls, or to the duty officers if those are off duty."""
    if not (calls := await rules.list_callers(context, await case_of(context, line))):
        return
    clerks = await Person.among(context.db, [call.reporter_id for call in calls])
    at_work = await staffing.on_duty_first(context, [*clerks, *await staffing.duty_officers(context)])
    await context.tell([each for each in clerks if each in at_work] or at_work, _LIST, Priority.NOTE)


@on_logged("case.reopened", "case.taken_again", "case.unmerged")
async def not_over_after_all(context: Context, line: LogLine) -> None:
    await rules.unlist_callers(context, await case_of(context, line))


@command("ringback", STAFF, section="cases", order=20)
async def show(turn: Turn) -> None:
    await turn.reply(_LIST)


@button("rang_back", STAFF)
async def rang_back(turn: Turn, case_id: int) -> None:
    await rules.rang_back(turn, turn.person, await Case.get(turn.db, case_id))
    await turn.redraw(_LIST)


@button("called_house", STAFF)
async def called_house(turn: Turn, case_id: int) -> None:
    await queue.called(turn, turn.person, await Case.get(turn.db, case_id))
    await turn.redraw(_LIST)


@view("ring_backs")
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    """The houses that still wait come before the callers whose case has ended."""
    t, houses, ended = context.t, await queue.to_call(context), await ring_backs.waiting(context.db)
    listed = [*(("called_house", each) for each in houses), *(("rang_back", each) for each in ended)]
    calls = [(action, await Case.get(context.db, case_id)) for action, case_id in listed[:_SHOWN]]
    entries = [
        lines(
            await _callers(context, call),
            f"{case_text.title(context, call)}｜{case_text.place(context, call, 24)}",
            await _ending(context, call),
        )
        for _, call in calls
    ]
    return Message(
        title=t("ring_back.title", count=len(listed)),
        text="\n\n".join([*entries, t("ring_back.hint" if listed else "ring_back.none")]),
        buttons=rows([press(f"✔ {call.number}", action, call.id) for action, call in calls], 3),
    )


@status_part(STAFF)
async def how_many(context: Context) -> str:
    waiting = [*await queue.to_call(context), *await ring_backs.waiting(context.db)]
    return context.t("ring_back.title", count=len(waiting)) if waiting else ""


async def _callers(context: Context, call: Case) -> str:
    first = (call.caller, call.caller_phone)
    if call.is_open and not call.caller_phone:
        first = (await case_text.reporter(context, call), None)
    callers = [first, *((each.name, each.phone) for each in call.other_callers[:_MOST_CALLERS])]
    return lines(
        *(context.t("ring_back.caller", caller=" ".join(filter(None, each))) for each in callers if any(each))
    )


async def _ending(context: Context, call: Case) -> str:
    if call.is_waiting_rescue:
        return context.t("rescues.unheard", age=context.since(call.heard_at or call.received_at))
    case = await Case.find(context.db, call.merged_into) or call
    return "｜".join(filter(None, [case_text.state(context, case), clip(" ".join(case.outcome.split()), 60)]))
