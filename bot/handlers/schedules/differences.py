"""Asks for confirmation when a typed figure differs from the registers'."""

from bot.chat import Message, lines, press
from bot.flows.form import Answers, Filled
from bot.flows.forms.schedules import DIFFERENCES
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.schedules.kinds import KINDS, Proposal, note_differences, propose
from bot.problem import Problem
from storage.drafts import Draft
from storage.owed import Owed

# Kept with a draft's answers: what the bot filled in, and the differences that were last shown.
_PREFILLED, _SEEN = "prefilled", "differences_seen"


def first_answers(proposal: Proposal) -> Answers:
    answers = {key: answer for key, answer in proposal.filled.answers.items() if key != DIFFERENCES}
    return answers | {_PREFILLED: proposal.known} if proposal.kind.differences else answers


async def warn(turn: Turn, session: FormSession, message: Message) -> None:
    report, counted = await _compared(turn, session)
    session.answers[_SEEN] = report.shown(DIFFERENCES)
    await session.draft.save(turn.db)
    if counted:
        t = turn.t
        both = t("flow.line", label=report.label(report.form[DIFFERENCES]), answer=report.shown(DIFFERENCES))
        message.text = "\n\n".join([message.text, lines(both, t("owed.differs"))])
        message.buttons = [[press(t("owed.use_counted"), "owed_counted", session.draft.id)], *message.buttons]


async def ready_to_send(turn: Turn, session: FormSession) -> Answers | None:
    """None if it differs from the registers in a way that its sender has not been shown."""
    report, counted = await _compared(turn, session)
    return None if counted and report.shown(DIFFERENCES) != session.answers.get(_SEEN) else report.values


@button("owed_counted")
async def use_the_registers(turn: Turn, draft_id: int) -> None:
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or draft.form not in KINDS or not draft.is_open:
        raise Problem("flow.old_button")
    session = forms.open_session(turn, draft)
    _, counted = await _compared(turn, session)
    session.answers.update(counted)
    session.answers[_PREFILLED] = session.answers.get(_PREFILLED, {}) | counted
    await forms.show(turn, session)


async def _compared(turn: Turn, session: FormSession) -> tuple[Filled, Answers]:
    """The report as it would go, with the figures that they left alone brought up to date."""
    known = (await propose(turn, await Owed.get(turn.db, int(session.draft.subject)))).known
    prefilled, answers = session.answers.get(_PREFILLED, {}), session.answers
    fresh = {key: figure for key, figure in known.items() if answers.get(key) == prefilled.get(key)}
    report = Filled(session.form, answers | fresh, turn.township, turn.now)
    return report, note_differences(report, known)
