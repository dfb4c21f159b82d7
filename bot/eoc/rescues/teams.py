"""Making a team, joining it, and who may speak for it."""

from datetime import timedelta
from typing import Final

from bot.eoc.centre import Centre
from bot.eoc.people import invites
from bot.eoc.rights import DESK, DESK_ROLES, require, roles
from bot.problem import Problem
from bot.reading.folding import fold
from storage.cases import Case
from storage.deadlines import Deadline
from storage.people import Account, Person, Role
from storage.teams import Team

SILENCE: Final = "team_silent"  # the deadline
DISPATCHERS = roles(*DESK_ROLES, Role.LEADER)
LONGEST_NAME, MOST_TEAMS, MOST_MEMBERS = 16, 40, 30
_MOST_WORDS = 4  # in a name


def directs(centre: Centre, person: Person, team: Team) -> bool:
    """The desk directs every team, and a leader those of their unit or of none."""
    is_their_leader = DISPATCHERS(person, centre.township) and team.unit in (None, person.unit)
    return is_their_leader or DESK(person, centre.township)


def check_directs(centre: Centre, person: Person, team: Team) -> None:
    require(DISPATCHERS, person, centre.township)
    _check_active(team)
    if not directs(centre, person, team):
        raise Problem("teams.not_yours", team=team.name)


def check_speaks_for(centre: Centre, person: Person, team: Team) -> None:
    """Its members do, and so does whoever directs it, for a team that has only a radio."""
    _check_active(team)
    if person.removed or not (person.team_id == team.id or directs(centre, person, team)):
        raise Problem("teams.not_yours", team=team.name)


async def named(centre: Centre, name: str) -> Team | None:
    return next((team for team in await Team.active(centre.db) if _key(team.name) == _key(name)), None)


async def leading(centre: Centre, words: str) -> tuple[Team, str] | None:
    """The team whose name the words begin with, and the rest of them."""
    parts = words.split()
    for length in range(min(len(parts), _MOST_WORDS), 0, -1):
        if team := await named(centre, "".join(parts[:length])):
            return team, " ".join(parts[length:])
    return None


async def trailing(centre: Centre, words: str) -> tuple[Team, str] | None:
    """The team whose name the words end with, perhaps after 給, and the rest of them."""
    for start in range(max(0, len(words) - 2 * LONGEST_NAME), len(words)):
        splits_a_number = start > 0 and words[start - 1 : start + 1].isdecimal()
        if not splits_a_number and (team := await named(centre, words[start:])):
            return team, words[:start].rstrip(" ,，給")
    return None


async def make(centre: Centre, actor: Person, name: str) -> Team:
    require(DISPATCHERS, actor, centre.township)
    name = " ".join(name.split())
    if not any(each.isalpha() for each in name) or len(name) > LONGEST_NAME:
        raise Problem("teams.bad_name", most=LONGEST_NAME)
    if await named(centre, name):
        raise Problem("teams.name_taken", team=name)
    if len(await Team.active(centre.db)) >= MOST_TEAMS:
        raise Problem("teams.too_many", most=MOST_TEAMS)
    unit = actor.unit if actor.role == Role.LEADER else None
    team = await Team(name=name, unit=unit, code=invites.new_code(), heard_at=centre.now).add(centre.db)
    await centre.log("team.made", actor, team=team.name, team_id=team.id)
    return team


async def join(centre: Centre, address: str, code: str, display_name: str) -> Team | None:
    """None if it is no team's code. Someone who is not on the roster becomes a visitor."""
    await invites.check_may_guess(centre, address)
    if not (team := await Team.with_code(centre.db, code)):
        return None
    if len(await Person.in_team(centre.db, team.id)) >= MOST_MEMBERS:
        raise Problem("teams.full", team=team.name, most=MOST_MEMBERS)
    if not (person := await Person.at(centre.db, address)):
        person = await Person(name=display_name or team.name, visitor=True).add(centre.db)
        await Account(address=address, person_id=person.id).add(centre.db)
    if person.team_id != team.id:
        person.team_id = team.id
        await person.save(centre.db)
        await centre.log("team.joined", person, team=team.name, team_id=team.id)
    return team


async def leave(centre: Centre, actor: Person, member: Person, team: Team) -> None:
    """A visitor leaves the roster with it."""
    if actor.id != member.id:
        check_directs(centre, actor, team)
    if member.team_id == team.id:
        await _release(centre, member)
        await centre.log("team.left", actor, name=member.name, team=team.name, team_id=team.id)


async def disband(centre: Centre, actor: Person, team: Team) -> None:
    check_directs(centre, actor, team)
    if run := await Case.run_of(centre.db, team.id):
        raise Problem("teams.still_has_cases", team=team.name, count=len(run))
    for member in await Person.in_team(centre.db, team.id):
        await _release(centre, member)
    team.disbanded, team.code, team.news, team.latitude, team.longitude = True, None, "", None, None
    await team.save(centre.db)
    await Deadline.disarm(centre.db, SILENCE, team.id)
    await centre.log("team.disbanded", actor, team=team.name, team_id=team.id)


async def hear(centre: Centre, team: Team, words: str = "") -> None:
    """Saves the team as just heard from, and starts the wait for its next word."""
    team.heard_at, team.news = centre.now, words or team.news
    await team.save(centre.db)
    await Deadline.arm(centre.db, SILENCE, team.id, centre.now + silence_allowed(centre))


def silence_allowed(centre: Centre) -> timedelta:
    return timedelta(minutes=centre.township.config.rescues.team_silent_minutes)


async def _release(centre: Centre, member: Person) -> None:
    is_only_visiting = member.is_only_visiting
    member.team_id, member.removed = None, member.removed or is_only_visiting
    await member.save(centre.db)
    for account in await Account.of(centre.db, [member.id]) if is_only_visiting else []:
        await invites.unlink(centre, account)


def _check_active(team: Team) -> None:
    if team.disbanded:
        raise Problem("teams.gone", team=team.name)


def _key(name: str) -> str:
    return "".join(fold(name).split()).translate(str.maketrans("一二兩三四五六七八九", "1223456789"))
