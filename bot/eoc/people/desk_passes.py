"""Signing in to the desk: a code is good once, and is exchanged for a session that lasts a shift."""

import secrets
from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.people.sign_in_codes import CODE_LIFE, digest, make_code, plain
from bot.eoc.rights import STAFF, require
from storage.board_passes import Kind
from storage.desk import DeskPass
from storage.people import Person


async def new_code(centre: Centre, person: Person) -> str:
    require(STAFF, person, centre.township)
    await _issue(centre, "code", plain(code := make_code()), person.id, CODE_LIFE)
    return code


async def find_code(centre: Centre, written: str) -> DeskPass | None:
    return await DeskPass.valid(centre.db, "code", digest(plain(written)), centre.now)


async def redeem(centre: Centre, written: str) -> str | None:
    """The secret of a new session."""
    if not (code := await find_code(centre, written)):
        return None
    await code.delete(centre.db)
    secret, shift = secrets.token_urlsafe(32), timedelta(hours=centre.township.config.shifts.hours)
    await _issue(centre, "session", secret, code.person_id, shift)
    return secret


async def holder(centre: Centre, secret: str) -> Person | None:
    """Whose session this is, while they are staff."""
    session = await DeskPass.valid(centre.db, "session", digest(secret), centre.now)
    person = await Person.get(centre.db, session.person_id) if session else None
    return person if person and STAFF(person, centre.township) else None


async def end(centre: Centre, secret: str) -> None:
    if session := await DeskPass.valid(centre.db, "session", digest(secret), centre.now):
        await session.delete(centre.db)


async def _issue(centre: Centre, kind: Kind, secret: str, person_id: int, life: timedelta) -> None:
    await DeskPass.forget_expired(centre.db, centre.now)
    issued = DeskPass(kind=kind, digest=digest(secret), person_id=person_id, expires_at=centre.now + life)
    await issued.add(centre.db)
