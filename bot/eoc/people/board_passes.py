"""Signing in to the board: a code from the chat is good once, and is exchanged for a session."""

import secrets
from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.people.sign_in_codes import CODE_LIFE, digest, make_code, plain
from bot.eoc.rights import STAFF
from storage.board_passes import BoardPass, Kind
from storage.people import Account, Person

SESSION_LIFE = timedelta(days=7)  # from its last use, so a wall screen never lapses in the middle of a night


async def new_code(centre: Centre, account: Account) -> str:
    code = make_code()
    await _issue(centre, "code", plain(code), account.id, CODE_LIFE)
    return code


async def find_code(centre: Centre, written: str) -> BoardPass | None:
    return await _find(centre, "code", plain(written))


async def redeem(centre: Centre, written: str) -> str | None:
    """The secret of a new session."""
    if not (code := await find_code(centre, written)):
        return None
    await code.delete(centre.db)
    secret = secrets.token_urlsafe(32)
    await _issue(centre, "session", secret, code.account_id, SESSION_LIFE)
    return secret


async def find_session(centre: Centre, secret: str) -> BoardPass | None:
    return await _find(centre, "session", secret)


async def _find(centre: Centre, kind: Kind, secret: str) -> BoardPass | None:
    """Only while its holder is on the roster, as staff."""
    if not (found := await BoardPass.valid(centre.db, kind, digest(secret), centre.now)):
        return None
    person = await Person.at(centre.db, (await Account.get(centre.db, found.account_id)).address)
    return found if person and STAFF(person, centre.township) else None


async def _issue(centre: Centre, kind: Kind, secret: str, account_id: int, life: timedelta) -> None:
    await BoardPass.forget_expired(centre.db, centre.now)
    issued = BoardPass(kind=kind, digest=digest(secret), account_id=account_id, expires_at=centre.now + life)
    await issued.add(centre.db)
