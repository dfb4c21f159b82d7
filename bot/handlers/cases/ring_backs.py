"""待回電 in the chat: clerks get a list of callers to ring, in place of a reporter's thanks."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.cases import ring_backs as rules
from bot.eoc.people import staffing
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
_SHOWN = 9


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


@view("ring_backs")
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, waiting = context.t, await ring_backs.waiting(context.db)
    calls = [await Case.get(context.db, case_id) for case_id in waiting[:_SHOWN]]
    entries = [
        lines(
            t("ring_back.caller", caller=" ".join(filter(None, [call.caller, call.caller_phone]))),
            case_text.one_line(context, call, 20),
            await _ending(context, call),
        )
        for call in calls
    ]
    return Message(
        title=t("ring_back.title", count=len(waiting)),
        text="\n\n".join([*entries, t("ring_back.hint" if waiting else "ring_back.none")]),
        buttons=rows([press(f"✔ {call.number}", "rang_back", call.id) for call in calls], 3),
    )


@status_part(STAFF)
async def how_many(context: Context) -> str:
    waiting = await ring_backs.waiting(context.db)
    return context.t("ring_back.title", count=len(waiting)) if waiting else ""


async def _ending(context: Context, call: Case) -> str:
    case = await Case.find(context.db, call.merged_into) or call
    return "｜".join(filter(None, [case_text.state(context, case), clip(" ".join(case.outcome.split()), 60)]))
