"""A case's needs: each goes to its unit as a card, and is chased once it is due."""

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.cases import lookup
from bot.eoc.needs import meeting
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.flows.forms.needs import NEED
from bot.handlers.attention import chasing
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_logged, status_part, view
from bot.handlers.registers import writing
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry, Revision
from storage.log import LogLine


@on_logged("case.reported", "case.followed_up", "case.amended", "case.corrected", "case.downgraded")
async def read_the_words(context: Context, line: LogLine) -> None:
    words = line.words if line.kind in ("case.followed_up", "case.corrected") else ""
    await meeting.note_from_words(context, await Case.get(context.db, line.case_id or 0), words)


@on_logged("entry.*")
async def send_to_its_unit(context: Context, line: LogLine) -> None:
    """When it is new to that unit. The duty officers get it if nobody there can be reached."""
    if line.facts["form"] != NEED.name:
        return
    need = await Entry.get(context.db, line.facts["entry_id"])
    await meeting.watch(context, need)
    await context.refresh(card := Card("need", need.id))
    before = (await Revision.of(context.db, need.id))[-1].answers if line.kind == "entry.corrected" else {}
    if meeting.is_unmet(need) and any(before.get(key) != need.answers[key] for key in ("unit", "kind")):
        crew = await staffing.crew(context, need.answers["unit"])
        await context.tell(crew or await staffing.duty_officers(context), card)


@deadline(meeting.NEED)
async def chase(context: Context, due: Deadline) -> None:
    if await meeting.is_owed(context, need := await Entry.get(context.db, int(due.subject))):
        crew = await staffing.crew(context, need.answers["unit"])
        await chasing.chase(context, Card("need_late", need.id), crew)


@view("need", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, need = context.t, await Entry.get(context.db, int(subjects[0]))
    case = await lookup.survivor(context, await Case.get(context.db, need.case_id or 0))
    filled = NEEDS.filled(context, need)
    title = t("need.title", number=case.number, kind=filled.shown("kind"), unit=filled.shown("unit"))
    state = t("register.is_voided") if need.voided else await _state(context, need)
    details = lines(
        state,
        case_text.place(context, case),
        clip(case.description, 300),
        filled.shown("note"),
        t("case.line.reporter", who=await case_text.reporter(context, case)),
    )
    return Message(
        title=title,
        text=details if chat else state,  # with no chat it is for the summary, which the group reads
        buttons=[[*_done_or_not(context, need), press(t("need.change"), "entry", need.id)]],
        drill=case.drill,
    )


@view("need_late")
async def draw_if_late(context: Context, subjects: list[str], chat: str) -> Message | None:
    need = await Entry.get(context.db, int(subjects[0]))
    is_late = await meeting.is_owed(context, need) and meeting.due_at(need) <= context.now
    return await draw(context, subjects, chat) if is_late else None


@button("need_met")
async def set_met(turn: Turn, entry_id: int, met: int) -> None:
    await turn.go_private()
    await meeting.set_met(turn, turn.person, await Entry.get(turn.db, entry_id), met=bool(met))
    await turn.redraw(Card("need", entry_id))


@status_part(STAFF)
async def how_many(context: Context) -> str:
    owed = await meeting.owed(context)
    late = sum(meeting.due_at(need) <= context.now for need in owed)
    return context.t("need.owed", count=len(owed), late=late) if owed else ""


async def _state(context: Context, need: Entry) -> str:
    if not meeting.is_unmet(need):
        return context.t("need.met")
    due = meeting.due_at(need)
    return context.t("need.late" if due <= context.now else "need.due", time=context.time(due))


def _done_or_not(context: Context, need: Entry) -> list[Button]:
    unmet = meeting.is_unmet(need)
    label = context.t("need.button.met" if unmet else "need.button.unmet")
    return [] if need.voided else [press(label, "need_met", need.id, int(unmet))]


async def _actions(turn: Turn, need: Entry) -> list[Button]:
    return _done_or_not(turn, need)


NEEDS = writing.declare(
    Register(NEED, headline=("kind", "unit"), about=CASE, hub="casualties", state=_state, actions=_actions)
)
