"""Single-use invite codes, and joining with one."""

import re
import secrets
import unicodedata
from datetime import timedelta

from bot.chat import channel_of
from bot.eoc.centre import Centre
from bot.problem import Problem
from storage import facts, rate_limits
from storage.outbox import Outgoing
from storage.people import Account, Person, Role

_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # nothing that could be misread as something else
_LENGTH = 12  # 59 bits
_WRONG_GUESSES, _GUESS_WINDOW = 5, timedelta(minutes=15)
_FOUNDING_CODE = "founding_code"
INVITE_LINK = "invite_link:"  # a fact for each channel


def new_code() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))


def as_code(text: str) -> str | None:
    """The text as a code, if it could be one or a slip of the finger away from one."""
    code = re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", text)).upper()
    return code if re.fullmatch(r"[A-Z0-9]{8,16}", code) else None


async def links(centre: Centre, code: str) -> dict[str, str]:
    """By channel. A channel's is known once the bot has connected to it."""
    templates = await facts.recall_all(centre.db, INVITE_LINK)
    return {channel: template.replace("{code}", code) for channel, template in templates.items()}


async def founding_code(centre: Centre) -> str | None:
    """Makes whoever uses it the commander. There is one only while no commander has joined."""
    commanders = await Person.with_roles(centre.db, [Role.COMMANDER])
    if await Account.of(centre.db, [person.id for person in commanders]):
        return None
    code = await facts.recall(centre.db, _FOUNDING_CODE) or new_code()
    await facts.remember(centre.db, _FOUNDING_CODE, code)
    return code


async def renew(centre: Centre, person: Person) -> str:
    """The earlier code, if it is still unused, stops working."""
    person.invite_code = new_code()
    await person.save(centre.db)
    return person.invite_code


async def join(centre: Centre, address: str, code: str, display_name: str) -> Person | None:
    """None for a wrong code, so that the count of wrong guesses is not undone with the transaction."""
    db = centre.db
    await check_may_guess(centre, address)
    person = await Person.invited_by(db, code)
    if not person and secrets.compare_digest(code.encode(), (await founding_code(centre) or "-").encode()):
        name = display_name or centre.township.t("role.commander")
        person = await Person(name=name, role=Role.COMMANDER).add(db)
    if not person:
        await rate_limits.add(db, "invite", address, centre.now)
        return None
    await link(centre, person, address)
    return person


async def check_may_guess(centre: Centre, address: str) -> None:
    if await rate_limits.count(centre.db, "invite", address, centre.now - _GUESS_WINDOW) >= _WRONG_GUESSES:
        raise Problem("join.too_many_guesses", minutes=_GUESS_WINDOW.seconds // 60)


async def link(centre: Centre, person: Person, address: str) -> None:
    """A person has one account on each channel, so a new phone replaces the old."""
    db = centre.db
    for account in await Account.of(db, [person.id]):
        if channel_of(account.address) == channel_of(address):
            await unlink(centre, account)
    await Account(address=address, person_id=person.id).add(db)
    person.invite_code = None
    await person.save(db)
    if person.role == Role.COMMANDER:
        await facts.forget(db, _FOUNDING_CODE)
    await centre.log("roster.joined", person, channel=channel_of(address))


async def unlink(centre: Centre, account: Account) -> None:
    await account.delete(centre.db)
    await Outgoing.forget_chat(centre.db, account.address)
