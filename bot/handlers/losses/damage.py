"""Damage details on a case, and farm losses."""

from bot.eoc.cases import lookup
from bot.flows.forms.losses import DAMAGE, FARM_LOSS
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE, Subject
from bot.handlers.registers.writing import declare
from storage.cases import Case, Status
from storage.entries import Entry


async def take_village_from_case(
    turn: Turn, subject: Subject, session: FormSession, entry: Entry | None
) -> None:
    """It is not copied, so that the entry follows a case whose place is corrected."""
    if subject.case and subject.case.village:
        session.skip("village")


async def uncounted(context: Context, entry: Entry) -> str:
    case = await lookup.survivor(context, await Case.get(context.db, entry.case_id or 0))
    return context.t("losses.case_rejected") if case.status == Status.REJECTED else ""


declare(
    Register(
        DAMAGE,
        headline=("kind", "households", "name", "facility", "address"),
        about=CASE,
        hub="casualties",
        prepare=take_village_from_case,
        state=uncounted,
    )
)
declare(Register(FARM_LOSS, headline=("village", "produce", "name"), hub="casualties", outlasts=True))
