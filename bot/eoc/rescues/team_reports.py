"""What a team reports of itself, and what happens when it says nothing."""

from datetime import timedelta

from bot.eoc.cases import working
from bot.eoc.centre import Centre
from bot.eoc.rescues import teams
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.people import Person
from storage.teams import Team, TeamState

_TIME_TO_ANSWER = timedelta(minutes=10)


async def report_state(centre: Centre, actor: Person, team: Team, state: TeamState) -> None:
    """到場 is also its arrival at the first case of its run."""
    teams.check_speaks_for(centre, actor, team)
    is_a_change, team.state = team.state != state, state
    await teams.hear(centre, team)
    if is_a_change:
        await centre.log("team.reported", actor, team=team.name, team_id=team.id, team_state=state)
    for case in (await Case.run_of(centre.db, team.id))[:1] if state == "on_scene" else []:
        if not case.arrived_at and working.is_on(actor, case):
            await working.arrive(centre, actor, case)


async def report_position(centre: Centre, actor: Person, team: Team, position: tuple[float, float]) -> None:
    teams.check_speaks_for(centre, actor, team)
    (team.latitude, team.longitude), team.located_at = position, centre.now
    await teams.hear(centre, team)


async def report_news(centre: Centre, actor: Person, team: Team, words: str) -> None:
    teams.check_speaks_for(centre, actor, team)
    await teams.hear(centre, team, words)
    await centre.log("team.said", actor, words=words, team=team.name, team_id=team.id)


async def follow_its_work(centre: Centre, team: Team, case: Case, line: LogLine) -> None:
    """A step of its work on a case is word from the team, and an arrival says where it is."""
    if line.kind == "case.arrived":
        team.state = "on_scene"
        if case.latitude is not None:
            team.latitude, team.longitude, team.located_at = case.latitude, case.longitude, centre.now
    if not team.disbanded:
        await teams.hear(centre, team, line.words.rpartition("\n")[2])


async def is_out(centre: Centre, team: Team) -> bool:
    """Or should be, because it has a rescue."""
    return team.state != "standby" or any(case.life_at_risk for case in await Case.run_of(centre.db, team.id))


async def raise_silence(centre: Centre, team: Team, times_raised: int) -> None:
    if await is_out(centre, team):
        wait = teams.silence_allowed(centre) if times_raised else _TIME_TO_ANSWER
        await Deadline.arm(centre.db, teams.SILENCE, team.id, centre.now + wait, times_raised + 1)
        await centre.log("team.silent", None, team=team.name, team_id=team.id, stage=times_raised)


async def stand_down_the_idle(centre: Centre) -> None:
    """When the centre closes, so that a team that never said 待命 is not asked after for ever."""
    for team in await Team.active(centre.db):
        if not await Case.run_of(centre.db, team.id):
            team.state = "standby"
            await team.save(centre.db)
