"""Adding, changing and removing people. An actor of None is the command line, which may do anything."""

from bot.eoc.centre import Centre
from bot.eoc.people import invites
from bot.eoc.rights import COMMAND_ROLES, COMMANDERS, DESK, require
from bot.problem import Problem
from storage.people import Account, JoinRequest, Person, Role

_RANKS = (Role.COMMANDER, Role.DEPUTY, Role.DUTY)


def outranks(actor: Person | None, role: Role) -> bool:
    """Nobody hands out, or takes away, more than they have. A duty officer manages no desk role."""
    if actor is None or actor.role == Role.COMMANDER:
        return True
    return (
        role != Role.COMMANDER
        if actor.role == Role.DEPUTY
        else actor.role == Role.DUTY and role not in _RANKS
    )


def require_rank(centre: Centre, actor: Person | None, role: Role) -> None:
    if not outranks(actor, role):
        raise Problem("roster.above_you", role=centre.township.t(f"role.{role}"))


async def add(centre: Centre, actor: Person | None, person: Person) -> Person:
    require_rank(centre, actor, person.role)
    person.invite_code = invites.new_code()
    await person.add(centre.db)
    await centre.log("roster.added", actor, name=person.name, role=person.role)
    return person


async def change(centre: Centre, actor: Person | None, person: Person) -> None:
    before = await Person.get(centre.db, person.id)
    if before == person:
        return
    for role in (before.role, person.role):
        require_rank(centre, actor, role)
    if actor and person.role not in COMMAND_ROLES:
        await _keep_someone_in_command(centre, before)
    await person.save(centre.db)
    await centre.log("roster.changed", actor, person_id=person.id, name=person.name, role=person.role)


async def remove(centre: Centre, actor: Person | None, person: Person) -> None:
    require_rank(centre, actor, person.role)
    if actor:
        await _keep_someone_in_command(centre, person)
    person.removed, person.invite_code = True, None
    await person.save(centre.db)
    for account in await Account.of(centre.db, [person.id]):
        await invites.unlink(centre, account)
    for other in await Person.roster(centre.db):
        if other.substitute_id == person.id:
            await other.model_copy(update={"substitute_id": None}).save(centre.db)
    await centre.log("roster.removed", actor, person_id=person.id, name=person.name)


async def answer_request(
    centre: Centre, actor: Person, request: JoinRequest, *, grant: bool
) -> Person | None:
    """A granted request makes a field reporter, whom a commander can promote later."""
    require(DESK, actor, centre.township)
    if request.granted is not None:
        raise Problem("join.already_answered", name=request.answered_by)
    request.granted, request.answered_by = grant, actor.name
    await request.save(centre.db)
    if not grant or await Account.at(centre.db, request.address):
        return None
    person = await add(centre, actor, Person(name=request.name, phone=request.phone, village=request.village))
    await invites.link(centre, person, request.address)
    return person


async def who_it_may_be(centre: Centre, request: JoinRequest) -> list[Person]:
    """Those on the roster with the same phone or name: one of them may have a new account."""
    people = await Person.roster(centre.db)
    return [p for p in people if p.name == request.name or (p.phone and p.phone == request.phone)][:3]


async def relink(centre: Centre, actor: Person, request: JoinRequest, person: Person) -> None:
    """The new account takes the person's role, so only a commander may do this for one of the desk."""
    require(COMMANDERS if DESK(person, centre.township) else DESK, actor, centre.township)
    if request.granted is not None:
        raise Problem("join.already_answered", name=request.answered_by)
    if person not in await who_it_may_be(centre, request) or await Account.at(centre.db, request.address):
        raise Problem("chat.old_button")
    request.granted, request.answered_by = True, actor.name
    await request.save(centre.db)
    await invites.link(centre, person, request.address)


async def _keep_someone_in_command(centre: Centre, leaving: Person) -> None:
    if leaving.role in COMMAND_ROLES:
        others = [p.id for p in await Person.with_roles(centre.db, COMMAND_ROLES) if p.id != leaving.id]
        if not await Account.of(centre.db, others):
            raise Problem("roster.last_commander")
