"""LINE's way to this computer: an address, then the webhook and the menu, and a test of it all."""

import re

from bot.clock import Clock
from bot.doctor import platforms
from bot.doctor.known import Survey
from bot.problem import Problem
from bot.running import tunnel
from bot.setup import env_file
from bot.setup.progress import LINE_CONNECTED
from bot.setup.session import Note, Posted, Session
from bot.setup.steps import Actions, Values
from storage import facts

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_ADDRESS = re.compile(
    r"(?:https://)?((?:[a-z0-9-]+\.)+[a-z][a-z0-9-]*(?::[0-9]{1,5})?(?:/[\w.~-]+)*)/?", re.A | re.I
)


async def shown(session: Session) -> Values:
    settings = session.settings
    return {
        "address": settings.public_url or "",
        "by_ngrok": bool(settings.ngrok_token),
        "from_outside": settings.http_host not in _LOOPBACK,
        "port": settings.http_port,
    }


async def own_address(session: Session, posted: Posted) -> bool:
    changes = {"public_url": _address(posted["address"]), "ngrok_token": ""}
    if bool(posted["from_outside"]) == (session.settings.http_host in _LOOPBACK):
        changes["http_host"] = "0.0.0.0" if posted["from_outside"] else _LOOPBACK[0]
    env_file.save(**changes)
    session.notes.append(Note("ok", session.t("setup.line.saved")))
    return False


async def ngrok(session: Session, posted: Posted) -> bool:
    address, token = _address(posted["domain"]), env_file.pasted(posted["token"])
    if re.search("[/:]", address.removeprefix("https://")):
        raise Problem("setup.line.not_an_address")
    await tunnel.check_token(token)
    env_file.save(public_url=address, ngrok_token=token)
    session.notes.append(Note("ok", session.t("setup.line.saved")))
    return False


async def connect(session: Session, _: Posted) -> bool:
    from bot.setup import line_account  # LINE's SDK takes a second

    settings = session.settings
    if not (address := settings.public_url or "").startswith("https://"):
        raise Problem("setup.line.not_an_address")
    if session.bot.state() != "running":  # or LINE would be pointed at a computer that does not answer
        raise Problem("setup.bot.needed")
    await line_account.point_webhook_here(settings)
    await line_account.install_menu(settings, session.t)
    only_line = settings.model_copy(update={"telegram_token": None})
    findings = await platforms.check(only_line, Survey(running=True), Clock())
    session.notes += map(session.note_of, findings)
    works = any(each.key == "line.called" for each in findings)
    async with session.centre(writing=True) as centre:
        await facts.remember(centre.db, LINE_CONNECTED, address if works else "")
    return works


def _address(written: str) -> str:
    if not (found := _ADDRESS.fullmatch(written.removesuffix("/line/webhook"))):
        raise Problem("setup.line.not_an_address")
    return f"https://{found[1]}"


ACTIONS: Actions = {"own_address": own_address, "ngrok": ngrok, "connect": connect}
