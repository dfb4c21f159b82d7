"""`doctor`'s findings, and its test card."""

import asyncio

from bot.clock import Clock
from bot.doctor.examination import examine
from bot.doctor.trial import send_and_wait
from bot.problem import Problem
from bot.setup.session import Posted, Session
from bot.setup.steps import Actions, Values

_SECONDS_FOR_A_PRESS = 180
_WORST_FIRST = ("fault", "warning", "ok")


async def shown(session: Session) -> Values:
    return {"trial": [*map(session.note_of, session.trial_findings)], "waiting": _is_waiting(session)}


async def doctor(session: Session, _: Posted) -> bool:
    notes = [session.note_of(each) async for each in examine(session.settings, Clock())]
    session.notes += sorted(notes, key=lambda note: _WORST_FIRST.index(note.level))
    return False


async def send_card(session: Session, _: Posted) -> bool:
    async def trial() -> None:
        async for finding in send_and_wait(session.settings, Clock(), _SECONDS_FOR_A_PRESS):
            if finding.key != "trial.waiting":
                session.trial_findings.append(finding)

    if session.bot.state() != "running":
        raise Problem("setup.bot.needed")
    if not _is_waiting(session):
        session.trial_findings, session.trial = [], asyncio.create_task(trial())
    return False


def _is_waiting(session: Session) -> bool:
    return bool(session.trial and not session.trial.done())


ACTIONS: Actions = {"doctor": doctor, "send_card": send_card}
