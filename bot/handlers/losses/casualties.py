"""The casualty register. A person has one entry, which is corrected as their state changes."""

from typing import Final

from bot.chat import Button, Message, clip, lines, press
from bot.eoc.cases import lookup
from bot.eoc.losses import hospitals, tallies, trapped
from bot.eoc.people import staffing
from bot.eoc.people.specialists import is_medical
from bot.eoc.rights import STAFF
from bot.eoc.sought import missing
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_logged
from bot.handlers.losses import damage
from bot.handlers.losses.totals import worded
from bot.handlers.registers import voiding, writing
from bot.handlers.registers.listing import hub
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE, Subject
from bot.problem import Problem
from bot.reading.folding import fold
from storage.cases import Case
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.entries import Entry
from storage.log import LogLine
from storage.loss_kinds import WERE_TRAPPED
from storage.outbox import Priority
from storage.people import Person

_OFFERED = 3  # people who may be the same one
_UNSENT: Final = "trapped_unsent"

hub("casualties", order=20)


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    await damage.take_village_from_case(turn, subject, session, entry)
    people = await tallies.registered(turn.db, subject.event_id)
    used = {name for person in people if person.entry and (name := hospitals.hospital_of(person.entry))}
    session.picks["hospital"] = [(name, name) for name in sorted(used)]
    case = await lookup.survivor(turn, await Case.get(turn.db, int(subject.key)))
    if entry and entry.answers["state"] in WERE_TRAPPED and case.life_at_risk:
        session.answers.setdefault("among_trapped", True)
    elif tallies.unnamed(case, await tallies.casualties_of(turn.db, case)):
        session.answers["ask_among"] = True


def _same_number(one: Answers, other: Answers) -> bool:
    return "id_number" in one and one["id_number"] == other.get("id_number")


def _name(answers: Answers) -> str:
    return "".join(fold(answers.get("name", "")).split())


def _may_be_same(new: Answers, known: Answers) -> bool:
    if "id_number" in new and "id_number" in known:
        return _same_number(new, known)
    return bool(_name(new)) and _name(new) == _name(known) and not new.get("namesake")


async def _doubles(context: Context, event_id: int | None, answers: Answers, besides: int) -> list[Entry]:
    """Outside an event, only among open cases: last year's casualty can be hurt again."""
    people = [
        each for each in await tallies.registered(context.db, event_id) if event_id or each.case.is_open
    ]
    others = [each.entry for each in people if each.entry and each.entry.id != besides]
    return [other for other in others if _may_be_same(answers, other.answers)]


def _identity(answers: Answers) -> tuple[str, str | None]:
    return _name(answers), answers.get("id_number")


async def _doubles_of_draft(turn: Turn, session: FormSession) -> list[Entry]:
    begun, key = session.draft.subject.split(":")
    if not begun.isdecimal():
        return await _doubles(turn, (await CASE.find(turn, key)).event_id, session.answers, 0)
    entry = await Entry.get(turn.db, int(begun))
    unchanged = _identity(entry.answers) == _identity(session.answers)
    return [] if unchanged else await _doubles(turn, entry.event_id, session.answers, entry.id)


async def _annotate(turn: Turn, session: FormSession, message: Message) -> None:
    await _offer_to_update(turn, session, message)
    await _warn_if_not_missing(turn, session, message)
    if await trapped.needing_rescue(turn, session.draft):
        message.text = "\n\n".join([turn.t("flow.call_119"), message.text])
        if not await Deadline.of(turn.db, _UNSENT, session.draft.id):
            await Deadline.arm(turn.db, _UNSENT, session.draft.id, turn.now + forms.RESCUE_IDLE)


async def _warn_if_not_missing(turn: Turn, session: FormSession, message: Message) -> None:
    if objection := await missing.objection(turn, turn.person, session.answers, await turn.in_drill()):
        message.text = "\n\n".join([f"⚠️ {objection.worded(turn.t)}", message.text])
        other = [press(turn.t("losses.other_person"), "casualty_other", session.draft.id)]
        message.buttons = [other, *(row for row in message.buttons if row != other)]


@deadline(_UNSENT)
async def send_rescuers_anyway(context: Context, due: Deadline) -> None:
    """Whoever has just found someone trapped may never press 送出."""
    if not (draft := await Draft.find(context.db, int(due.subject))):
        return
    turn = await context.turn_for(draft.owner)
    if case := await trapped.rescue_draft(turn, turn.person, draft):
        text = turn.t("losses.now_a_rescue", number=case.number, unit=case.unit)
        await context.send(draft.owner, Message(text=text, drill=case.drill), Priority.URGENT)


async def _offer_to_update(turn: Turn, session: FormSession, message: Message) -> None:
    if not (doubles := (await _doubles_of_draft(turn, session))[:_OFFERED]):
        return
    t, draft, warnings, buttons = turn.t, session.draft, [], []
    for known in doubles:
        which = f"{(await Case.get(turn.db, known.case_id or 0)).number} #{known.serial}"
        state = t(f"loss.{known.answers['state']}")
        warnings.append(t("losses.double", name=known.answers.get("name", ""), which=which, state=state))
        if not draft.subject[0].isdecimal():
            buttons.append([press(t("losses.same_person", which=which), "casualty_same", draft.id, known.id)])
    if not any(_same_number(session.answers, known.answers) for known in doubles):
        buttons.append([press(t("losses.other_person"), "casualty_other", draft.id)])
    message.text = "\n\n".join([lines(*warnings), message.text])
    message.buttons = [*buttons, *message.buttons]


async def _own_session(turn: Turn, draft_id: int) -> FormSession:
    draft = await Draft.get(turn.db, draft_id)
    if (draft.owner, draft.form) != (turn.update.sender, CASUALTY.name):
        raise Problem("flow.not_yours")
    if draft.state in ("submitted", "cancelled"):
        raise Problem("losses.double_settled")
    return forms.open_session(turn, draft)


@button("casualty_same", STAFF)
async def update_instead(turn: Turn, draft_id: int, entry_id: int) -> None:
    """What was typed so far is laid over their entry, to be checked and sent."""
    typed = await _own_session(turn, draft_id)
    if entry_id not in [known.id for known in await _doubles_of_draft(turn, typed)]:
        raise Problem("chat.old_button")
    await forms.end(turn, typed.draft, "cancelled")
    known = {key: answer for key, answer in typed.values.items() if key != "among_trapped"}  # another case's
    await _ask(turn, entry_id, known, "" if "state" in known else "state")


@button("casualty_other", STAFF)
async def someone_else(turn: Turn, draft_id: int) -> None:
    session = await _own_session(turn, draft_id)
    session.answers["namesake"] = True
    await forms.show(turn, session)


@button("casualty_state", STAFF)
async def change_state(turn: Turn, entry_id: int) -> None:
    await _ask(turn, entry_id, {}, "state")


async def _ask(turn: Turn, entry_id: int, known: Answers, key: str) -> None:
    """A correction that also asks where the person went, since a new state usually comes with that."""
    register, subject, entry = await writing.correctable(turn, entry_id)
    if register is not CASUALTIES:
        raise Problem("chat.old_button")
    session = await writing.correction(turn, register, subject, entry, entry.answers)
    session.answers.update(known)
    session.draft.skipped = [
        each for each in session.draft.skipped if each not in ("went", "went_to", "triage")
    ]
    session.draft.focus = key or None
    await forms.show(turn, session)


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    if entry.voided:
        return ""
    was = before.answers if before and not before.voided else {}
    if was.get("state") == "dead" and entry.answers["state"] != "dead":  # as grave as voiding it
        await voiding.check_may_void(turn, entry)
        await voiding.announce(turn, CASUALTIES, entry, "losses.no_longer_dead")
    if _identity(entry.answers) != _identity(was):
        doubles = await _doubles(turn, entry.event_id, entry.answers, entry.id)
        if any(_same_number(entry.answers, known.answers) for known in doubles):
            raise Problem("losses.same_number")
        if doubles and not (before and before.voided):
            raise Problem("losses.same_name")
    if was.get("state") != "missing":
        drill = (await Case.get(turn.db, entry.case_id or 0)).drill
        if objection := await missing.objection(turn, turn.person, entry.answers, drill):
            raise objection
    if case := await trapped.rescue_entry(turn, turn.person, entry, before):
        return turn.t("losses.now_a_rescue", number=case.number, unit=case.unit)
    return ""


async def _state(context: Context, entry: Entry) -> str:
    return "" if entry.answers["state"] == "dead" else await damage.uncounted(context, entry)


async def _actions(turn: Turn, entry: Entry) -> list[Button]:
    t = turn.t
    buttons = [press(t("losses.change_state"), "casualty_state", entry.id)]
    if entry.answers["state"] not in ("missing", "trapped"):
        buttons.append(press(t("losses.change_destination"), "entry_correct", entry.id, "went"))
    if hospitals.hospital_of(entry) and is_medical(turn.person, turn.township):
        buttons.append(press(t("hospital.report"), "entry_add", hospitals.REPORT, entry.id))
    return buttons


CASUALTIES = writing.declare(
    Register(
        CASUALTY,
        headline=("name", "state", "hospital"),
        about=CASE,
        hub="casualties",
        prepare=_prepare,
        annotate=_annotate,
        saved=_saved,
        state=_state,
        announced=("state",),
        actions=_actions,
    )
)


@on_logged("case.finished", "case.rejected")
async def ask_after_the_trapped(context: Context, line: LogLine) -> None:
    """A case must not end quietly while the register has someone trapped."""
    case = await Case.get(context.db, line.case_id or 0)
    people = await tallies.casualties_of(context.db, case)
    if not (inside := [each.entry for each in people if each.entry and each.kind == "trapped"]):
        return
    buttons = [
        [press(clip(entry.answers.get("name", "?"), 20), "casualty_state", entry.id)] for entry in inside[:10]
    ]
    text = context.t("losses.still_trapped", number=case.number, count=len(inside))
    actor = await Person.get(context.db, line.actor_id or 0)
    told = [*await staffing.duty_officers(context), *([actor] if STAFF(actor, context.township) else [])]
    await context.tell(told, Message(text=text, buttons=buttons, drill=case.drill))


@on_logged("case.absorbed", "case.rejected")
async def have_the_toll_checked(context: Context, line: LogLine) -> None:
    """Two reports of one incident may have registered one person twice; a rejection drops the injured."""
    case = await Case.get(context.db, line.case_id or 0)
    people = await tallies.casualties_of(context.db, case)
    hurt = [each for each in people if each.entry and each.kind in tallies.TOLL]
    if line.kind == "case.rejected":
        key, is_in_doubt = "losses.left_the_toll", bool(hurt)
    else:
        registered_on = {each.entry.case_id for each in hurt if each.entry}
        numbers = [each.number for each in await Case.among(context.db, filter(None, registered_on))]
        key, is_in_doubt = "losses.maybe_twice", len(numbers) > 1 and line.facts["other"] in numbers
    if is_in_doubt:
        text = context.t(key, number=case.number, toll=worded(context, tallies.tally(hurt), tallies.TOLL))
        button = press(context.t("form.casualty.title"), "entries", CASUALTY.name, case.id, 0)
        message = Message(text=text, buttons=[[button]], drill=case.drill)
        await context.tell(await staffing.duty_officers(context), message)
