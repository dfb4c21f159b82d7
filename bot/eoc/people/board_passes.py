"""Signing in to the board: a code from the chat is good once, and is exchanged for a session."""

import hashlib
import re
import secrets
import unicodedata
from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.rights import STAFF
from storage.board_passes import BoardPass, Kind
from storage.people import Account, Person

CODE_LIFE = timedelta(minutes=10)
SESSION_LIFE = timedelta(days=7)  # from its last use, so a wall screen never lapses in the middle of a night
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ"  # twelve make 54 bits, and can still be typed at the wall screen


async def new_code(centre: Centre, account: Account) -> str:
    code = "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(3))
    await _issue(centre, "code", _plain(code), account.id, CODE_LIFE)
    return code


async def find_code(centre: Centre, written: str) -> BoardPass | None:
    return await _find(centre, "code", _plain(written))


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
    if not (found := await BoardPass.valid(centre.db, kind, _digest(secret), centre.now)):
        return None
    person = await Person.at(centre.db, (await Account.get(centre.db, found.account_id)).address)
    return found if person and STAFF(person, centre.township) else None


async def _issue(centre: Centre, kind: Kind, secret: str, account_id: int, life: timedelta) -> None:
    await BoardPass.forget_expired(centre.db, centre.now)
    issued = BoardPass(kind=kind, digest=_digest(secret), account_id=account_id, expires_at=centre.now + life)
    await issued.add(centre.db)


def _plain(written: str) -> str:
    """However it was typed, or if the whole link was pasted."""
    return re.sub("[^A-Z]", "", unicodedata.normalize("NFKC", written).rpartition("#")[2].upper())


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="backslashreplace")).hexdigest()
