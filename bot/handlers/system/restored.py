"""After a restore, tells the EOC and everyone with an open case that their latest words may be lost."""

from collections import defaultdict
from datetime import datetime

from bot.chat import Message, lines
from bot.eoc.number_lists import some_numbers
from bot.eoc.people import staffing
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from bot.handlers.core.routes import at_start
from storage import facts
from storage.case_numbers import roc_year
from storage.cases import Case
from storage.outbox import Priority
from storage.people import Person
from storage.restore import RESTORED


@at_start
async def tell_of_restore(context: Context) -> None:
    if not (made_at := await facts.recall(context.db, RESTORED)):
        return
    await facts.forget(context.db, RESTORED)
    await context.log("data.restored", None)
    t, made, year = context.t, context.time(datetime.fromisoformat(made_at)), roc_year(context.now)
    text = t("backup.restored", made=made, number=f"{year}-{await Case.next_serial(context.db, year):04}")
    message = Message(title=t("backup.restored_title"), text=text, buttons=[[offer(t, "cases")]], drill=False)
    await context.announce(message, Priority.FAULT)

    working, reported = await _open_cases_by_person(context)
    for person in await Person.among(context.db, working.keys() | reported.keys()):
        theirs = {"working": working[person.id], "reported": reported[person.id]}
        text = lines(
            t("backup.your_cases.lead", made=made),
            *(
                t(f"backup.your_cases.{how}", numbers=some_numbers(t, [case.number for case in cases]))
                for how, cases in theirs.items()
                if cases
            ),
        )
        rescue = any(case.life_at_risk for cases in theirs.values() for case in cases)
        message = Message(title=t("backup.your_cases.title"), text=text, drill=False)
        await context.tell([person], message, Priority.URGENT if rescue else Priority.CARD)


async def _open_cases_by_person(context: Context) -> tuple[dict[int, list[Case]], dict[int, list[Case]]]:
    """Those that each person works on, and those that each reported. Rescues come first."""
    working: defaultdict[int, list[Case]] = defaultdict(list)
    reported: defaultdict[int, list[Case]] = defaultdict(list)
    cases = await Case.still_open(context.db)
    units = {unit for case in cases for unit in case.units}
    crews = {unit: await staffing.crew(context, unit) for unit in units}
    for case in cases:
        crew = {person.id for unit in case.units for person in crews[unit]}
        for person_id in crew | ({case.taker_id} if case.taker_id else set()):
            working[person_id].append(case)
        for person_id in await case.reporter_ids(context.db):
            reported[person_id].append(case)
    return working, reported
