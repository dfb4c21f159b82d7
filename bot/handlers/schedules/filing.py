"""Filling in a report that is owed. One line makes any form such a report: `scheduled(Kind(FORM))`.

township.toml or `obligations` says who owes it, and `kinds.prefill` adds what the bot knows.
To act on one, use `@on_logged("report.submitted")`: its facts hold `form`, `entry_id` and `serial`.
"""

from bot.chat import Card, Message, clip, lines, press
from bot.eoc.schedules import obligations
from bot.flows.form import Answers, Filled
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.paperwork.print_button import print_buttons
from bot.handlers.schedules import differences
from bot.handlers.schedules.kinds import KINDS, Kind, propose
from bot.problem import Problem
from storage.drafts import Draft
from storage.entries import Entry
from storage.outbox import Priority
from storage.owed import Owed
from storage.people import Person


def scheduled(kind: Kind) -> None:
    KINDS[kind.form.name] = kind
    forms.submitted(kind.form, annotate=differences.warn if kind.differences else None)(_send)


@button("owed_fill")
async def fill(turn: Turn, owed_id: int) -> None:
    if owed := await _still_wanted(turn, owed_id):
        await begin(turn, owed)


@button("owed_extra")
async def fill_another(turn: Turn, owed_id: int) -> None:
    """A correction, or news that cannot wait for the next round."""
    await begin(turn, await theirs(turn, owed_id))


@button("owed_confirm")
async def confirm(turn: Turn, owed_id: int, fingerprint: int) -> None:
    if owed := await _still_wanted(turn, owed_id):
        proposal = await propose(turn, owed)
        if proposal.can_be_confirmed and proposal.fingerprint == fingerprint:
            await hand_in(turn, owed, proposal.filled.values)
        else:
            await begin(turn, owed, turn.t("owed.changed_since"))


@button("owed_nothing")
async def nothing_to_report(turn: Turn, owed_id: int) -> None:
    if owed := await _still_wanted(turn, owed_id):
        if answers := (await propose(turn, owed)).nothing:
            await hand_in(turn, owed, answers)
        else:
            await begin(turn, owed, turn.t("owed.changed_since"))


async def begin(turn: Turn, owed: Owed, remark: str = "") -> None:
    t, proposal = turn.t, await propose(turn, owed)
    hint = f"form.{owed.form}.hint"
    carried = proposal.last and proposal.filled.answers != proposal.known
    await forms.begin(
        turn,
        proposal.kind.form,
        subject=owed.id,
        heading=owed.heading,
        answers=differences.first_answers(proposal),
        remark=lines(remark, t("owed.carried") if carried else "", t(hint) if hint in t else ""),
    )


async def hand_in(turn: Turn, owed: Owed, answers: Answers) -> None:
    entry = await obligations.submit(turn, turn.person, owed, answers)
    for draft in await Draft.open_of(turn.db, turn.update.sender or ""):
        # Left open after a one-press answer, it would swallow the next thing they type.
        if (draft.form, draft.heading) == (owed.form, owed.heading) and not draft.alarmed_at:
            await forms.end(turn, draft, "cancelled")
    await (KINDS[owed.form].receipt or _receipt)(turn, owed, entry)


async def theirs(turn: Turn, owed_id: int) -> Owed:
    owed = await Owed.get(turn.db, owed_id)
    if not obligations.may_file(turn.person, owed, await Person.roster(turn.db)):
        raise Problem("owed.not_yours")
    return owed


async def _send(turn: Turn, session: FormSession) -> None:
    owed = await theirs(turn, int(session.draft.subject))
    if not KINDS[owed.form].differences:
        await hand_in(turn, owed, session.values)
    elif (answers := await differences.ready_to_send(turn, session)) is not None:
        await hand_in(turn, owed, answers)
    else:
        await forms.show(turn, session, turn.t("owed.differs_now"))


async def _still_wanted(turn: Turn, owed_id: int) -> Owed | None:
    """The button of a missed round answers the round that took its place. Otherwise says how things stand."""
    t, owed = turn.t, await theirs(turn, owed_id)
    if owed.state != "submitted" and (awaited := await owed.awaited_in_series(turn.db)):
        return awaited[-1]
    await turn.go_private()
    for newer in reversed(await Owed.still_open(turn.db)):
        if newer.is_awaited and (newer.form, newer.subject) == (owed.form, owed.subject):
            await turn.reply(Card("owed", newer.id))  # asked afresh, since this press may be a late double
            return None
    title = obligations.title(turn.township, owed)
    if entry := await Entry.find(turn.db, owed.entry_id):
        name = (await Person.get(turn.db, entry.author_id)).name
        text = t("owed.already", title=title, name=name, time=turn.time(entry.made_at), serial=entry.serial)
    else:
        text = t("owed.not_wanted", title=title)
    await turn.reply(Message(text=text, buttons=[[press(t("owed.extra"), "owed_extra", owed.id)]]))
    return None


async def _receipt(turn: Turn, owed: Owed, entry: Entry) -> None:
    t, kind = turn.t, KINDS[owed.form]
    filled = Filled(kind.form, entry.answers, turn.township, turn.now)
    title = t("owed.received", title=filled.title, who=owed.heading, serial=entry.serial)
    text = lines(*(clip(line, 300) for line in filled.summary()), t("owed.by", name=turn.person.name))
    again = [[press(t("owed.extra"), "owed_extra", owed.id), *print_buttons(turn, turn.person, entry)]]
    await turn.reply(Message(title=title, text=text, buttons=again))
    priority = Priority.CARD if kind.pressing and kind.pressing(entry.answers) else Priority.NOTE
    await turn.announce(Message(title=title, text=text), priority, besides=turn.chat)
