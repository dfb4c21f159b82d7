"""The shelter health log, home visits and food-business inspections."""

from functools import partial

from bot.eoc.specialists import is_medical
from bot.flows.forms.medical import FOOD_INSPECTION, HEALTH_LOG, HOME_VISIT
from bot.flows.sheet import Sheet
from bot.handlers.registers.listing import hub
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.registers.writing import declare
from bot.handlers.scene import Turn
from bot.handlers.shelters.registers import SHELTER
from storage.entries import Entry

hub("medical", order=22)
medical_register = partial(Register, writers=is_medical, readers=is_medical, hub="medical")


async def _by_me_just_now(turn: Turn, subject: Subject, sheet: Sheet, entry: Entry | None) -> None:
    if not entry:
        sheet.answers.update(at=turn.now.isoformat(), visitor=turn.person.name)


declare(medical_register(HEALTH_LOG, headline=("name", "advice"), about=SHELTER))
declare(medical_register(HOME_VISIT, headline=("village", "address"), prepare=_by_me_just_now, outlasts=True))
declare(
    medical_register(FOOD_INSPECTION, headline=("business", "trade"), prepare=_by_me_just_now, outlasts=True)
)
