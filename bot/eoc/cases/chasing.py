"""Who is asked about a late case, each time that it is raised."""

from bot.eoc import reminding
from bot.eoc.cases import lateness
from bot.eoc.cases.lateness import Step
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from storage.cases import Case
from storage.people import Person, Role


async def whom_to_ask(centre: Centre, case: Case, step: Step, times_raised: int) -> list[Person]:
    """The people on the ladder's next rung. Past the top there are none, except for a rescue."""
    if lateness.is_unanswered_rescue(case, step):
        return await _everyone(centre, case, step, times_raised)
    rungs = reminding.ladder(*await _rungs(centre, case, step))
    if step in lateness.ASKED_DAILY:
        return rungs[0] if rungs else []
    if times_raised < len(rungs):
        return rungs[times_raised]
    if case.life_at_risk and step == "progress":
        return [*await _taker(centre, case), *await staffing.duty_officers(centre)]
    return []


async def _everyone(centre: Centre, case: Case, step: Step, times_raised: int) -> list[Person]:
    """Who is asked about an unanswered rescue, on duty or not.

    The commanders are added from the second time, as the group may not reach them.
    """
    if step == "take":
        return [
            *await staffing.crew(centre, case.unit or "", everyone=True),
            *await staffing.duty_officers(centre),
            *(await staffing.commanders(centre) if times_raised else []),
        ]
    if step == "settle" and not times_raised:
        return await staffing.duty_officers(centre)
    return [
        *await staffing.commanders(centre),
        *(await staffing.duty_officers(centre) if step == "settle" else []),
    ]


async def _rungs(centre: Centre, case: Case, step: Step) -> list[list[Person]]:
    duty, commanders = await staffing.duty_officers(centre), await staffing.commanders(centre)
    deputies = [person for person in commanders if person.role == Role.DEPUTY]
    chiefs = [person for person in commanders if person.role == Role.COMMANDER] or deputies
    if step == "decide":
        return [deputies or chiefs, duty, chiefs]
    if step == "support":
        return [await staffing.commanders_awake(centre), duty, commanders]
    crew = await staffing.crew(centre, case.unit or "")
    leaders = [person for person in crew if person.role == Role.LEADER]
    members = [person for person in crew if person.role != Role.LEADER]
    # Whoever took routine work and has gone off duty is left in peace. The desk may have taken it for a unit.
    taker = [
        each
        for each in await _taker(centre, case)
        if case.life_at_risk or case.team_id or each in (*crew, *duty)
    ]
    return [taker or members, leaders, duty, chiefs]


async def _taker(centre: Centre, case: Case) -> list[Person]:
    takers = (
        Person.in_team(centre.db, case.team_id)
        if case.team_id
        else Person.among(centre.db, [case.taker_id or 0])
    )
    return await staffing.reachable(centre, await takers)
