"""The shelter health log, home visits and food-business inspections."""

from functools import partial

from bot.chat import Message, press
from bot.eoc.people import staffing
from bot.eoc.people.specialists import is_medical
from bot.flows.forms.medical import FOOD_INSPECTION, HEALTH_LOG, HOME_VISIT
from bot.flows.session import FormSession
from bot.handlers.core.context import Turn
from bot.handlers.registers.listing import hub
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.registers.writing import declare
from bot.handlers.shelters.registers import SHELTER
from storage.entries import Entry
from storage.outbox import Priority

hub("medical", order=22)
medical_register = partial(Register, writers=is_medical, readers=is_medical, hub="medical")


async def _by_me_just_now(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not entry:
        session.answers.update(at=turn.now.isoformat(), visitor=turn.person.name)


async def _raise_an_emergency(turn: Turn, entry: Entry, before: Entry | None) -> str:
    """Nobody reads a log in a storm, so the desk is told."""
    was_one = before and before.answers.get("advice") == "emergency"
    if entry.voided or was_one or entry.answers.get("advice") != "emergency":
        return ""
    shelter = await SHELTER.find(turn, entry.subject)
    message = Message(
        text=turn.t(
            "medical.emergency", shelter=shelter.name, name=turn.person.name, phone=turn.person.phone or ""
        ),
        buttons=[[press(turn.t("request.open"), "entry", entry.id)]],
        urgent=True,
        drill=shelter.drill,
    )
    others = [officer for officer in await staffing.duty_officers(turn) if officer.id != turn.person.id]
    await turn.tell(others, message, Priority.URGENT)
    return turn.t("medical.call_an_ambulance")


declare(medical_register(HEALTH_LOG, headline=("name", "advice"), about=SHELTER, saved=_raise_an_emergency))
declare(medical_register(HOME_VISIT, headline=("village", "address"), prepare=_by_me_just_now, outlasts=True))
declare(
    medical_register(FOOD_INSPECTION, headline=("business", "trade"), prepare=_by_me_just_now, outlasts=True)
)
