"""When whoever took a case leaves, it goes back to their unit, to be taken again and chased."""

from bot.chat import Message, lines
from bot.eoc.cases import access, working
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged
from storage.cases import Case
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person


@on_logged("duty.signed_out", "roster.removed", "roster.changed", essential=True)
async def return_their_cases(context: Context, line: LogLine) -> None:
    """Gives the person's cases back to their unit. Signing out returns only their rescues."""
    person = await Person.get(context.db, line.facts["person_id"])
    taken = await Case.taken_by(context.db, person.id)
    if line.kind == "duty.signed_out":
        taken = [case for case in taken if case.life_at_risk]
    elif not person.removed:
        taken = [case for case in taken if not access.leads(person, case)]
    for case in taken:
        await working.return_to_unit(context, person, case)
    if rescues := [case for case in taken if case.life_at_risk]:
        text = lines(context.t("order.returned"), *(case_text.one_line(context, case) for case in rescues))
        await context.tell(
            [] if person.removed else [person], Message(text=text, urgent=True), Priority.URGENT
        )
