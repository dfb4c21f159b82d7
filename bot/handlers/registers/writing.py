"""Adding, correcting and voiding. A change made from an outdated version is shown again, never saved."""

from collections.abc import Mapping
from typing import Any

from bot.chat import Message, lines, press, rows
from bot.eoc import reminding
from bot.eoc.registers import entries
from bot.flows.form import Answers
from bot.flows.screen import corrections
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.registers import showing, voiding
from bot.handlers.registers.register import REGISTERS, Register, changeable, named
from bot.handlers.registers.subjects import CASE, EVENT, Subject
from bot.problem import Problem
from storage.drafts import Draft
from storage.entries import Entry, Revision


def declare(register: Register) -> Register:
    # Rights depend on the subject, so they are checked on 送出.
    forms.submitted(register.form, annotate=register.annotate)(_submit)
    REGISTERS[register.name] = register
    return register


@button("entry_add")
async def pressed_add(turn: Turn, name: str, key: str) -> None:
    await begin(turn, named(name), key)


async def begin(
    turn: Turn, register: Register, key: int | str = "", answers: Mapping[str, Any] | None = None
) -> None:
    """Opens a new entry's form, or takes up the one that this person had begun."""
    subject = await register.subject(turn, str(key))
    await _check_may_add(turn, register, subject)
    await turn.go_private()
    if register.about is not EVENT and not subject.key:
        if not register.about.choices:
            raise Problem("chat.old_button")
        await _ask_which(turn, register, await register.about.choices(turn))
        return
    about = f"{'drill' if subject.drill else 'new'}:{subject.handle}"
    session = await _begun(turn, register, about)
    if not session or answers or not session.draft.history:  # an untouched one may hold stale figures
        if session and not session.draft.history:
            await forms.end(turn, session.draft, "cancelled")
        session = await forms.new_session(turn, register.form, subject=about, heading=subject.name)
        session.answers.update(answers or {})
        if register.prepare:
            await register.prepare(turn, subject, session, None)
    await forms.show(turn, session)


async def add(turn: Turn, register: Register, subject: Subject, answers: Answers) -> Message:
    """Adds an entry without asking anything. Returns it as its author may be shown it."""
    await _check_may_add(turn, register, subject)
    if register.joins and (joined := await register.joins(turn, subject, answers)):
        return joined
    entry = Entry(
        form=register.name,
        subject=subject.key,
        event_id=subject.event_id,
        case_id=subject.case.id if subject.case else None,
        answers=answers,
        author_id=turn.person.id,
        made_at=turn.now,
    )
    await entries.add(turn, turn.person, entry, subject.name)
    return await _saved(turn, register, subject, entry, None, "added")


async def _check_may_add(turn: Turn, register: Register, subject: Subject) -> None:
    if not register.may_write(turn, subject):
        raise register.refusal(turn)
    await _check_drill_runs(turn, subject)
    if register.admits and subject.key:
        await register.admits(turn, subject)


async def _check_drill_runs(turn: Turn, subject: Subject) -> None:
    """An old button must not wake a finished drill, whose orders and rescues would be sent out again."""
    if await reminding.drill_is_over(turn, subject.event_id):
        raise Problem("register.drill_over")


async def revise(turn: Turn, entry_id: int, changes: Answers) -> Message:
    """Changes some answers without asking anything, as a button under the entry may. None clears one."""
    register, subject, entry = await correctable(turn, entry_id)
    return await _correct(turn, register, subject, entry, _with(entry.answers, changes))


@button("entry_correct")
async def begin_correction(turn: Turn, entry_id: int, key: str = "") -> None:
    """With a `key`, asks for that field at once."""
    register, subject, entry = await correctable(turn, entry_id)
    session = await correction(turn, register, subject, entry, entry.answers)
    if key:
        session.correct(key)
        await forms.show(turn, session)
    else:
        await forms.keep(turn, session)
        await turn.reply(corrections(session))


@button("entry_void")
async def ask_to_void(turn: Turn, entry_id: int, version: int) -> None:
    register, subject, entry = await correctable(turn, entry_id)
    await voiding.check_may_void(turn, entry)
    t = turn.t
    await turn.reply(
        Message(
            title=showing.heading(turn, register, subject, entry),
            text=lines(showing.headline(turn, register, entry), t("register.void_question")),
            buttons=[
                [
                    press(t("register.void_yes"), "entry_voided", entry.id, version),
                    press(t("register.void_no"), "entry", entry.id),
                ]
            ],
            drill=subject.drill,
        )
    )


@button("entry_voided")
async def void(turn: Turn, entry_id: int, version: int) -> None:
    await _set_voided(turn, entry_id, version, voided=True)


@button("entry_restore")
async def restore(turn: Turn, entry_id: int, version: int) -> None:
    await _set_voided(turn, entry_id, version, voided=False)


async def _set_voided(turn: Turn, entry_id: int, version: int, *, voided: bool) -> None:
    register, subject, entry = await changeable(turn, entry_id)
    await voiding.check_may_void(turn, entry)
    if entry.voided == voided or version != len(await Revision.of(turn.db, entry.id)):
        remark = turn.t("register.changed_since")
        await turn.reply(await showing.entry_message(turn, register, subject, entry, remark))
        return
    await _check_drill_runs(turn, subject)
    before = entry.model_copy()
    await entries.set_voided(turn, turn.person, entry, voided, subject.name)
    await voiding.announce_voiding(turn, register, entry)
    await turn.redraw(
        await _saved(turn, register, subject, entry, before, "voided" if voided else "restored")
    )


async def _submit(turn: Turn, session: FormSession) -> None:
    register = REGISTERS[session.form.name]
    match session.draft.subject.split(":"):
        case ["new" | "drill" as begun, key]:
            subject = await register.subject(turn, key)
            if subject.drill != (begun == "drill"):
                raise Problem("register.drill_changed")
            await turn.reply(await add(turn, register, subject, session.values))
        case [entry_id, version]:
            await _submit_correction(turn, session, int(entry_id), int(version))


async def _submit_correction(turn: Turn, session: FormSession, entry_id: int, version: int) -> None:
    register, subject, entry = await correctable(turn, entry_id)
    missed = (await Revision.of(turn.db, entry.id))[version:]
    if not missed or missed[0].answers == entry.answers:
        await turn.reply(await _correct(turn, register, subject, entry, session.values))
        return
    seen, typed = missed[0].answers, session.values
    mine = {key: typed.get(key) for key in {*seen, *typed} if typed.get(key) != seen.get(key)}
    remark = lines(
        turn.t("register.overtaken", change=await showing.signature(turn, missed[-1])),
        showing.differences(turn, register, seen, entry.answers),
        turn.t("register.send_again"),
    )
    await forms.show(
        turn, await correction(turn, register, subject, entry, _with(entry.answers, mine)), remark
    )


async def _correct(
    turn: Turn, register: Register, subject: Subject, entry: Entry, answers: Answers
) -> Message:
    if answers == entry.answers:
        return await showing.entry_message(turn, register, subject, entry, turn.t("register.done.unchanged"))
    before = entry.model_copy()
    await entries.correct(turn, turn.person, entry, answers, subject.name)
    if register.form.check:
        register.form.check(register.filled(turn, entry))
    return await _saved(turn, register, subject, entry, before, "corrected")


async def _saved(
    turn: Turn, register: Register, subject: Subject, entry: Entry, before: Entry | None, change: str
) -> Message:
    remark = await register.saved(turn, entry, before) if register.saved else None
    own = f"form.{register.name}.{change}"
    done = lines(turn.t(own if own in turn.t else f"register.done.{change}"), remark)
    return await showing.entry_message(turn, register, subject, entry, done)


async def correctable(turn: Turn, entry_id: int) -> tuple[Register, Subject, Entry]:
    register, subject, entry = await changeable(turn, entry_id)
    if entry.voided:
        raise Problem("register.was_voided")
    await _check_drill_runs(turn, subject)
    return register, subject, entry


async def correction(
    turn: Turn, register: Register, subject: Subject, entry: Entry, answers: Answers
) -> FormSession:
    """The draft remembers which version it began from."""
    about = f"{entry.id}:{len(await Revision.of(turn.db, entry.id))}"
    if begun := await _begun(turn, register, about):
        return begun
    heading = f"{subject.name} #{entry.serial}".strip()
    session = await forms.new_session(turn, register.form, subject=about, heading=heading)
    session.answers.update(answers)
    session.draft.skipped = [field.key for field in session.fields]  # what was left blank is not asked again
    if register.prepare:
        await register.prepare(turn, subject, session, entry)
    return session


async def _begun(turn: Turn, register: Register, about: str) -> FormSession | None:
    for draft in reversed(await Draft.open_of(turn.db, turn.update.sender or "")):
        if (draft.form, draft.subject) == (register.name, about):
            return forms.open_session(turn, draft)
    return None


async def _ask_which(turn: Turn, register: Register, choices: dict[str, str]) -> None:
    t = turn.t
    buttons = [press(label, "entry_add", register.name, key) for key, label in choices.items()]
    text = t(f"register.{'which' if choices else 'nothing_under'}.{register.about.name}")
    buttons += [offer(t, "phone")] if register.about is CASE else []
    await turn.reply(Message(title=register.title(turn), text=text, buttons=rows(buttons, 1)))


def _with(answers: Answers, changes: Answers) -> Answers:
    return {key: answer for key, answer in (answers | changes).items() if answer is not None}
