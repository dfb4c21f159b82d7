"""What every request shares: the commander's decision, the chasing, and the answer."""

from collections.abc import Mapping
from dataclasses import replace

from bot.chat import Button, Card, Message, clip, lines, press, rows
from bot.eoc import reminding
from bot.eoc.people import staffing
from bot.eoc.requests import approval
from bot.eoc.rights import COMMANDERS, STAFF
from bot.flows.form import Answers
from bot.flows.forms.requests import REQUEST_ANSWER, REQUEST_RETURN
from bot.flows.session import FormSession
from bot.handlers.attention import chasing
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_logged, status_part, view
from bot.handlers.paperwork.print_button import print_buttons
from bot.handlers.registers.listing import hub
from bot.handlers.registers.nesting import about_entries, reference
from bot.handlers.registers.register import Register, changeable, named
from bot.handlers.registers.subjects import Subject
from bot.handlers.registers.writing import declare
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person
from storage.requests import Request

_FORMS: set[str] = set()
_OFFERED = 20


def declare_request(register: Register) -> Register:
    """Declares a register whose entries go to the commander, and are then tracked until answered.

    Its own `state` is a warning, which is shown until an answer comes.
    """

    async def state(context: Context, entry: Entry) -> str:
        is_over = (await request_of(context, entry.id)).state in ("answered", "withdrawn")
        warning = await register.state(context, entry) if register.state and not is_over else ""
        return lines(await _state(context, entry), warning)

    async def saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
        remark = await register.saved(turn, entry, before) if register.saved else ""
        if entry.voided:
            await approval.withdraw(turn, turn.person, await request_of(turn, entry.id))
        else:
            await approval.submit(turn, turn.person, entry)
        return lines(remark, turn.t("request.needs_approving_again") if before and not entry.voided else "")

    async def actions(turn: Turn, entry: Entry) -> list[Button]:
        own = await register.actions(turn, entry) if register.actions else []
        request = await request_of(turn, entry.id)
        to_fax = print_buttons(turn, turn.person, entry) if approval.has_approval(request) else []
        return [*to_fax, *_buttons(turn, turn.person, request), *own]

    _FORMS.add(register.name)
    return declare(replace(register, saved=saved, state=state, actions=actions, announced=()))


def outdated(context: Context, reported: Answers, differences: Mapping[str, float]) -> str:
    """Says how the register's toll has moved since a request was written, if it has."""
    t = context.t
    changes = [
        t("request.toll_change", what=t(f"loss.{kind}"), old=reported.get(kind, 0), new=counted)
        for kind, counted in differences.items()
    ]
    return t("request.outdated", changes=t.join(changes)) if changes else ""


async def redraw_undecided(context: Context) -> None:
    """So that the commander sees that the toll has moved before deciding."""
    for request in await Request.unsettled(context.db):
        if request.state == "pending":
            await context.refresh(Card("request", request.id))


async def request_of(context: Context, entry_id: int) -> Request:
    if request := await Request.of(context.db, entry_id):
        return request
    raise Problem("chat.old_button")


async def _state(context: Context, entry: Entry) -> str:
    t, request = context.t, await request_of(context, entry.id)
    decider, answer = (
        await Person.find(context.db, request.decider_id),
        await approval.answer_to(context, request),
    )
    state = t(
        f"request.state.{request.state}",
        name=decider and decider.name,
        time=context.time(request.decided_at or request.submitted_at),
        outcome=answer and ANSWERS.filled(context, answer).shown("outcome"),
    )
    if request.words and request.state == "returned":
        state = t("flow.line", label=state, answer=clip(request.words, 200))
    if request.state not in ("answered", "withdrawn") and (
        cutoff := approval.cutoff(entry, context.township)
    ):
        key = "request.cutoff" if context.now < cutoff else "request.past_cutoff"
        return lines(state, t(key, time=context.time(cutoff)))
    return state


def _buttons(context: Context, viewer: Person, request: Request) -> list[Button]:
    t = context.t
    if request.state == "pending" and COMMANDERS(viewer, context.township):
        return [
            press(t("request.approve"), "request_approve", request.id, request.round),
            press(t("request.send_back"), "request_return", request.id, request.round),
        ]
    if request.state == "returned":
        return [press(t("request.resubmit"), "request_again", request.id, request.round)]
    if request.state == "approved":
        return [press(t("request.record_answer"), "entry_add", approval.ANSWER, request.entry_id)]
    if request.state == "answered":
        return [press(t("request.see_answer"), "entries", approval.ANSWER, request.entry_id, 0)]
    return []


@view("request", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    """What it asks for may name residents, so a group sees only its name and state."""
    t, request = context.t, await Request.get(context.db, int(subjects[0]))
    entry, viewer = await Entry.get(context.db, request.entry_id), await Person.at(context.db, chat)
    register, drafter = named(entry.form), await Person.get(context.db, request.drafter_id)
    parts = [t("request.drafted", name=drafter.name, time=context.time(request.submitted_at))]
    buttons = [[press(t("request.open"), "entry", entry.id)]]
    if viewer and register.readers(viewer, context.township):
        answer = await approval.answer_to(context, request)
        standing = await register.state(context, entry) if register.state else ""
        state = lines(standing, answer.answers.get("words") if answer else "")
        parts = [state, clip(lines(*register.filled(context, entry).summary()), 3000), *parts]
        to_fax = print_buttons(context, viewer, entry) if approval.has_approval(request) else []
        buttons = [*rows(to_fax, 1), *rows(_buttons(context, viewer, request), 2), *buttons]
    elif request.state == "pending":
        parts.insert(0, t("request.awaits_commander"))
    else:
        parts.insert(0, t("request.no_longer_waiting"))
    return Message(
        title=t("request.title", title=await reference(context, entry)),
        text="\n\n".join(parts),
        buttons=buttons,
        drill=(await register.subject_of(context, entry)).drill,
    )


@view("request_reminder")
async def draw_reminder(context: Context, subjects: list[str], chat: str) -> Message | None:
    request = await Request.get(context.db, int(subjects[0]))
    if request.state not in ("pending", "approved"):
        return None
    message = await draw(context, subjects, chat)
    waited = context.since(request.decided_at or request.submitted_at)
    message.text = lines(context.t(f"request.late.{request.state}", span=waited), message.text)
    return message


async def _still_undecided(turn: Turn, request: Request, seen_round: int) -> bool:
    """If not, the presser is shown how it stands."""
    await turn.go_private()
    if approval.is_undecided(request, seen_round):
        return True
    await turn.notice(turn.t("request.changed" if request.state == "pending" else "request.already_decided"))
    await turn.reply(Card("request", request.id))
    return False


@button("request_approve", COMMANDERS)
async def approve(turn: Turn, request_id: int, seen_round: int) -> None:
    request = await Request.get(turn.db, request_id)
    if await _still_undecided(turn, request, seen_round):
        await approval.approve(turn, turn.person, request)
        await turn.redraw(Card("request", request.id))


@button("request_return", COMMANDERS)
async def ask_why(turn: Turn, request_id: int, seen_round: int) -> None:
    request = await Request.get(turn.db, request_id)
    if await _still_undecided(turn, request, seen_round):
        heading = await reference(turn, await Entry.get(turn.db, request.entry_id))
        await forms.begin(turn, REQUEST_RETURN, subject=f"{request.id}:{seen_round}", heading=heading)


@forms.submitted(REQUEST_RETURN, COMMANDERS)
async def send_back(turn: Turn, session: FormSession) -> None:
    request_id, seen_round = map(int, session.draft.subject.split(":"))
    request = await Request.get(turn.db, request_id)
    if await _still_undecided(turn, request, seen_round):
        await approval.send_back(turn, turn.person, request, session.answers.get("words", ""))
        await turn.reply(Card("request", request.id))


@button("request_again", STAFF)
async def resubmit(turn: Turn, request_id: int, seen_round: int) -> None:
    request = await Request.get(turn.db, request_id)
    _, _, entry = await changeable(turn, request.entry_id)
    if request.state == "returned" and request.round == seen_round:
        await approval.submit(turn, turn.person, entry)
    await turn.redraw(Card("request", request.id))


async def _senders(context: Context, request: Request) -> list[Person]:
    """Those who pass it to the outside body, and hear back."""
    drafter = await Person.get(context.db, request.drafter_id)
    return [*([] if drafter.removed else [drafter]), *await staffing.duty_officers(context)]


async def _priority(context: Context, request: Request, usual: Priority) -> Priority:
    return Priority.URGENT if approval.is_urgent(await Entry.get(context.db, request.entry_id)) else usual


@on_logged("request.*")
async def tell_whom_it_concerns(context: Context, line: LogLine) -> None:
    request = await Request.get(context.db, line.facts["request_id"])
    card, people = Card("request", request.id), await _concerned(context, request, line)
    await context.refresh(card)
    others = [person for person in people if person.id != line.actor_id]
    await context.tell(others, card, await _priority(context, request, Priority.CARD))


async def _concerned(context: Context, request: Request, line: LogLine) -> list[Person]:
    """The commander hears an answer only if it leaves something to decide."""
    is_urgent = approval.is_urgent(await Entry.get(context.db, request.entry_id))
    commanders = await (staffing.commanders if is_urgent else staffing.commanders_awake)(context)
    senders = await _senders(context, request)
    match line.kind:
        case "request.submitted":
            return commanders
        case "request.approved" | "request.returned":
            return senders
        case "request.answered" if answer := await approval.answer_to(context, request):
            falls_short = answer.answers["outcome"] in ("partly", "refused")
            return [*senders, *commanders] if falls_short else senders
        case "request.withdrawn" if line.facts["was_approved"]:
            return [*senders, *commanders]
    return []


@deadline(approval.DEADLINE)
async def chase(context: Context, due: Deadline) -> None:
    request = await Request.get(context.db, int(due.subject))
    if await reminding.drill_is_over(context, request.event_id):
        return
    card, priority = (
        Card("request_reminder", request.id),
        await _priority(context, request, Priority.CARD),
    )
    if request.state != "pending":
        await chasing.chase(context, card, await _senders(context, request), priority)
    elif priority == Priority.URGENT:  # a life waits on it
        await context.announce(card, Priority.UNANSWERED)
        await chasing.chase(context, card, await staffing.commanders(context), Priority.UNANSWERED)
    else:
        await chasing.chase(context, card, await staffing.commanders_awake(context), priority)
    await approval.watch(context, request, raised=True)


@on_logged("event.opened")
async def join_the_event(context: Context, line: LogLine) -> None:
    if (event := await context.event()) and not event.drill:
        await Request.join_event(context.db, event.id)


@status_part(STAFF)
async def unsettled(context: Context) -> str:
    states = [request.state for request in await Request.unsettled(context.db)]
    counts = {state: states.count(state) for state in ("pending", "returned", "approved")}
    parts = [context.t(f"request.count.{state}", count=count) for state, count in counts.items() if count]
    return context.t("request.status", counts=context.t.join(parts)) if parts else ""


async def _outstanding(context: Context) -> list[Entry]:
    """Those that wait for the commander come first."""
    waiting = sorted(await Request.unsettled(context.db), key=lambda request: request.state != "pending")
    return [await Entry.get(context.db, request.entry_id) for request in waiting]


hub("requests", order=23, outstanding=_outstanding)


async def _awaiting_answers(turn: Turn) -> dict[str, str]:
    approved = [each.entry_id for each in await Request.unsettled(turn.db) if each.state == "approved"]
    return {str(e.id): await reference(turn, e) for e in await Entry.among(turn.db, approved[-_OFFERED:])}


async def check_approved(context: Context, subject: Subject) -> None:
    if not (await request_of(context, int(subject.key))).is_approved:
        raise Problem("request.not_approved")


async def _answer_saved(turn: Turn, entry: Entry, before: Entry | None) -> None:
    request = await request_of(turn, int(entry.subject))
    await approval.weigh_answers(turn, turn.person, request)
    await turn.refresh(Card("request", request.id))


ANSWERS = declare(
    Register(
        REQUEST_ANSWER,
        headline=("outcome", "words"),
        about=about_entries("request", _FORMS, _awaiting_answers),
        hub="requests",
        admits=check_approved,
        saved=_answer_saved,
    )
)
