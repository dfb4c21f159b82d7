"""Which texts may spend the last of the day's allowance, kept so that a new rescue always gets one."""

from bot.handlers.core.context import Context
from storage import rescues
from storage.cases import Case, Urgency
from storage.people import Person
from storage.texted_alarms import TextedAlarm


async def may_spend_it(context: Context, alarm: TextedAlarm, case: Case, person: Person) -> bool:
    """One text to a rescue's crew and one to the desk, and one more to the crew when its order changes.

    In a surge, it is kept for critical rescues.
    """
    if case.urgency != Urgency.CRITICAL and await rescues.is_surge(context.db):
        return False
    to_the_crew = person.unit in case.units
    crew = {each.id for each in await Person.in_units(context.db, case.units)}
    earlier = [each for each in await alarm.before_it(context.db) if (each.person_id in crew) == to_the_crew]
    return not any(each.version == alarm.version for each in earlier) if to_the_crew else not earlier
