"""Checks gammu-smsd's folders, the Mitake account, and whether the roster has mobiles. It sends nothing."""

import asyncio
import os
import time
from pathlib import Path

from bot.channels.base import Down
from bot.channels.sms import modem
from bot.channels.sms.mitake import Mitake, MitakeAccount, MitakeRefused
from bot.clock import Clock
from bot.doctor.finding import Finding, fault, ok, warning
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK_ROLES
from bot.reading.phones import is_mobile
from bot.running.sms_setup import daily_cap, mitake_account
from bot.settings import Settings
from storage.categories import Category
from storage.people import Person

_FEW_POINTS = 300
_WAITED_TOO_LONG = 60  # seconds
_REFUSALS = {"k": "sms.mitake_address"} | dict.fromkeys("cdemn", "sms.mitake_login")
_PROCESSES = Path("/proc")


async def transports(settings: Settings, clock: Clock, patience: float) -> list[Finding]:
    findings = await asyncio.to_thread(_spool, settings.sms_spool.expanduser()) if settings.sms_spool else []
    given = {name: getattr(settings, f"mitake_{name}") for name in MitakeAccount._fields}
    if account := mitake_account(settings):
        findings.append(await _mitake(Mitake(account, clock), patience))
    elif any(given.values()):
        missing = [f"EOCBOT_MITAKE_{name.upper()}" for name, value in given.items() if not value]
        findings.append(warning("sms.mitake_half_set", names=", ".join(missing)))
    return findings


async def reach(settings: Settings, centre: Centre, clock: Clock) -> list[Finding]:
    """Whether those who matter most can be texted, and today."""
    if not (settings.sms_spool or mitake_account(settings)):
        return []
    township, cap = centre.township, daily_cap(settings.folder.root, centre.township, clock)
    rescuers = await Person.in_units(centre.db, [township.unit_for(Category.TRAPPED)])
    people = [*await Person.with_roles(centre.db, DESK_ROLES), *rescuers]
    names = list(dict.fromkeys(person.name for person in people if not is_mobile(person.phone or "")))
    room = cap.used < cap.most
    findings = [
        (ok if room else warning)("sms.cap" if room else "sms.cap_reached", used=cap.used, most=cap.most)
    ]
    if names:
        findings.append(warning("sms.no_mobile", count=len(names), names=township.t.join(names[:10])))
    return findings


def _spool(spool: Path) -> list[Finding]:
    for folder in map(spool.joinpath, modem.FOLDERS):
        if not os.access(folder, os.R_OK | os.W_OK | os.X_OK) or not folder.is_dir():
            return [fault("sms.folder", path=folder)]
    if unreadable := [path for path in (spool / "inbox").iterdir() if not os.access(path, os.R_OK)]:
        return [fault("sms.unreadable", count=len(unreadable), path=spool / "inbox")]
    waiting = [spool / "outbox" / name for name in modem.ours_in(spool / "outbox")]
    if old := [path for path in waiting if _age(path) > _WAITED_TOO_LONG]:
        return [warning("sms.waiting", count=len(old))]
    return [ok("sms.modem", path=spool) if _gammu_runs() else warning("sms.no_gammu")]


def _age(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except FileNotFoundError:  # just sent
        return 0


def _gammu_runs() -> bool:
    """True also where there is no telling, as on Windows."""
    names = set()
    for path in _PROCESSES.glob("[0-9]*/comm"):
        try:
            names.add(path.read_bytes().strip())
        except OSError:  # it has just ended
            continue
    return b"gammu-smsd" in names or not names


async def _mitake(mitake: Mitake, patience: float) -> Finding:
    try:
        async with asyncio.timeout(patience):
            points = await mitake.balance()
    except MitakeRefused as refusal:
        return fault(_REFUSALS.get(refusal.code, "sms.mitake_refused"), code=refusal.code)
    except (Down, TimeoutError) as trouble:
        return fault("sms.mitake_down", cause=str(trouble) or type(trouble).__name__)
    if points < _FEW_POINTS:
        return (warning if points else fault)("sms.mitake_low", points=points)
    return ok("sms.mitake", points=points)
