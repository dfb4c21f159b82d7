"""A routine reminder may gather for hours. If its person goes off duty meanwhile, their relief gets it."""

from bot.chat import Card
from bot.eoc.people import staffing
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged
from storage.log import LogLine
from storage.outbox import Outgoing, Priority
from storage.people import Person, Role

_MOST_ROWS = 1000


@on_logged("duty.signed_in", "duty.signed_out")
async def hand_on_reminders(context: Context, line: LogLine) -> None:
    """Moves unsent reminders from people off duty to their colleagues on duty, if there are any.

    A duty officer's all move. A unit's move only if they are about its cases.
    """
    person = await Person.get(context.db, line.facts["person_id"])
    at_the_desk = person.role == Role.DUTY
    if at_the_desk:
        colleagues = await Person.with_roles(context.db, [Role.DUTY])
    else:
        unit = await Person.in_units(context.db, [person.unit or ""])
        colleagues = [each for each in unit if each.role in (Role.LEADER, Role.MEMBER)]
    relief = await staffing.on_duty_first(context, colleagues)
    off_duty = [each for each in colleagues if each not in relief]
    for chat in (await staffing.addresses(context, off_duty)).values():
        for row in await Outgoing.ready(context.db, chat, context.now, riders=True, limit=_MOST_ROWS):
            is_unsent = row.priority == Priority.REMINDER and not (row.hushed or row.retry_key)
            if is_unsent and row.view and (at_the_desk or row.view == "late_cases"):
                row.state = "dropped"
                await row.save(context.db)
                await context.tell(relief, Card(row.view, row.subject), Priority.REMINDER)
