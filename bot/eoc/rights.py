"""Who may do what."""

from collections.abc import Callable

from bot.problem import Problem
from bot.township.township import Township
from storage.people import ROSTER_ROLES, Person, Role

Right = Callable[[Person, Township], bool]

COMMAND_ROLES = (Role.COMMANDER, Role.DEPUTY)
DESK_ROLES = (*COMMAND_ROLES, Role.DUTY)
STAFF_ROLES = (*DESK_ROLES, Role.LEADER, Role.MEMBER)


def roles(*allowed: Role) -> Right:
    return lambda person, _: person.role in allowed and not person.removed


COMMANDERS = roles(*COMMAND_ROLES)
DESK = roles(*DESK_ROLES)
STAFF = roles(*STAFF_ROLES)
ROSTER = roles(*ROSTER_ROLES)
OUR_OWN: Right = lambda person, township: ROSTER(person, township) and not person.is_only_visiting  # noqa: E731
STRANGERS = roles(Role.STRANGER)
ANYONE = roles(*Role)


def deciding_roles(township: Township) -> tuple[Role, ...]:
    return DESK_ROLES if township.config.duty_officers_decide else COMMAND_ROLES


DECIDERS: Right = lambda person, township: roles(*deciding_roles(township))(person, township)  # noqa: E731


def require(right: Right, person: Person, township: Township) -> None:
    if not right(person, township):
        allowed = [role for role in ROSTER_ROLES if right(Person(name="", role=role), township)]
        if person.is_only_visiting and person.role in allowed:
            raise Problem("rights.only_the_team")
        if not allowed:
            raise Problem("rights.not_yours")
        raise Problem("rights.only", roles=township.t.join([township.t(f"role.{role}") for role in allowed]))
