"""Who gets a message meant for a unit or a role."""

from collections.abc import Iterable
from datetime import datetime

from bot.chat import channel_of
from bot.eoc.centre import Centre
from bot.eoc.rights import COMMAND_ROLES, STAFF_ROLES, Right
from storage import facts
from storage.duty import Attendance, Slot
from storage.people import Account, Person, Role

# Where a person has several accounts, the one that costs nothing is used.
_DEAREST = "line"
EOC_CHAT = "eoc_chat:"  # a fact for each channel


async def addresses(centre: Centre, people: Iterable[Person]) -> dict[int, str]:
    """The private chat to use for each person who can be reached, by their id."""
    accounts = await Account.of(centre.db, [person.id for person in people])
    accounts.sort(key=lambda account: channel_of(account.address) != _DEAREST)
    return {account.person_id: account.address for account in accounts if not account.blocked}


async def reachable(centre: Centre, people: list[Person]) -> list[Person]:
    known = await addresses(centre, people)
    return [person for person in people if person.id in known]


async def on_duty_first(centre: Centre, people: list[Person]) -> list[Person]:
    """Those of them on duty now, if any can be reached; otherwise all who can."""
    able, on_duty_ids = await reachable(centre, people), await _on_duty_ids(centre)
    return [person for person in able if person.id in on_duty_ids] or able


async def on_duty(centre: Centre) -> list[Person]:
    """Whoever is signed in, or on the rota for now. Nobody is while the centre is closed."""
    return [
        person for person in await Person.among(centre.db, await _on_duty_ids(centre)) if not person.removed
    ]


def is_staff(person: Person) -> bool:
    """Someone listed under a unit counts whatever their role, unless they report for a village."""
    return person.role in STAFF_ROLES or (person.unit is not None and person.village is None)


async def staff(centre: Centre) -> list[Person]:
    return [person for person in await Person.roster(centre.db) if is_staff(person)]


IN_A_POST: Right = lambda person, _: is_staff(person)  # noqa: E731


async def crew(centre: Centre, unit: str, *, everyone: bool = False) -> list[Person]:
    people = await Person.in_units(centre.db, [unit])
    return await (reachable if everyone else on_duty_first)(centre, people)


async def commanders(centre: Centre) -> list[Person]:
    return await reachable(centre, await Person.with_roles(centre.db, COMMAND_ROLES))


def night_ends(centre: Centre) -> datetime | None:
    """None by day."""
    return centre.township.config.night.ends_after(centre.township.local(centre.now))


async def commanders_awake(centre: Centre) -> list[Person]:
    """At night the deputy, if there is one."""
    everyone = await commanders(centre)
    return [person for person in everyone if person.role == Role.DEPUTY or not night_ends(centre)] or everyone


async def once_awake(centre: Centre, person: Person, moment: datetime) -> datetime:
    """That moment, or the morning after it for a commander who has a deputy."""
    morning = centre.township.config.night.ends_after(centre.township.local(moment))
    if morning and person.role == Role.COMMANDER:
        has_a_deputy = any(each.role == Role.DEPUTY for each in await commanders(centre))
        return morning if has_a_deputy else moment
    return moment


async def deciders(centre: Centre) -> list[Person]:
    """Who is asked first for a routine approval. The deputy is asked at night, and when it waits."""
    awake = await commanders_awake(centre)
    first = [person for person in awake if person.role == Role.COMMANDER] or awake
    return [*first, *await duty_officers(centre)] if centre.township.config.duty_officers_decide else first


async def duty_officers(centre: Centre) -> list[Person]:
    """The commanders stand in when there is none."""
    return await on_duty_first(centre, await Person.with_roles(centre.db, [Role.DUTY])) or await commanders(
        centre
    )


async def eoc_chats(centre: Centre) -> list[str]:
    return list((await facts.recall_all(centre.db, EOC_CHAT)).values())


async def _on_duty_ids(centre: Centre) -> set[int]:
    if not (event := await centre.event()):
        return set()
    ids = {attendance.person_id for attendance in await Attendance.present(centre.db, event.id)}
    for slot in await Slot.between(centre.db, centre.now, centre.now):
        last = await Attendance.last_of(centre.db, event.id, slot.person_id)
        went_home = last and last.signed_out_at and last.signed_out_at > slot.starts_at
        ids |= set() if went_home else {slot.person_id}
    return ids
