"""Whether a report would reach people who can act on it, and whether any message has gone astray."""

from collections import Counter
from datetime import datetime, timedelta

from bot.chat import channel_of
from bot.doctor.finding import Finding, fault, ok, warning
from bot.doctor.places import door_plates
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.running.health import PATIENCE
from bot.running.watchdog import TROUBLES
from storage import facts
from storage.categories import Category
from storage.inbox import Incoming
from storage.outbox import Outgoing
from storage.people import Role
from storage.units import in_use

_RECENT = timedelta(days=7)
_STUCK = timedelta(minutes=5)


async def running(centre: Centre) -> list[Finding]:
    if not (written := await facts.recall(centre.db, "alive_at")):
        return [warning("running.never")]
    alive = datetime.fromisoformat(written)
    if centre.now - alive > PATIENCE:
        return [warning("running.stopped", span=centre.township.span(alive, centre.now))]
    return [ok("running.yes", time=f"{centre.township.local(alive):%H:%M:%S}")]


async def troubles(centre: Centre) -> list[Finding]:
    """Those that only the running bot can see."""
    if (await running(centre))[0].level != "ok":
        return []
    return [fault(f"running.{each}") for each in (await facts.recall(centre.db, TROUBLES) or "").split()]


async def command(centre: Centre) -> list[Finding]:
    people = await staffing.commanders(centre)
    if any(person.role == Role.COMMANDER for person in people):
        return [ok("commander.joined")]
    return [warning("commander.deputy_only") if people else fault("commander.none")]


async def units(centre: Centre) -> list[Finding]:
    township = centre.township
    rescue = township.unit_for(Category.TRAPPED)
    empty = [unit for unit in township.config.units if not await staffing.crew(centre, unit, everyone=True)]
    findings = [
        fault("units.no_rescuers", unit=rescue) if rescue in empty else ok("units.rescuers", unit=rescue)
    ]
    if others := [unit for unit in empty if unit != rescue]:
        findings.append(warning("units.empty", units=township.t.join(others)))
    if gone := sorted(await in_use(centre.db) - set(township.config.units)):
        findings.append(fault("units.gone", units=township.t.join(gone)))
    return findings


async def eoc_chat(centre: Centre) -> list[Finding]:
    """Each platform's check asks after the chat itself."""
    return [] if await staffing.eoc_chats(centre) else [warning("chat.none")]


async def messages(centre: Centre) -> list[Finding]:
    db, t, since = centre.db, centre.township.t, centre.now - _RECENT
    findings = []
    if set_aside := [update for update in await Incoming.set_aside(db) if update.received_at > since]:
        ids = ", ".join(str(update.id) for update in set_aside[-10:])
        findings.append(warning("messages.set_aside", count=len(set_aside), ids=ids))
    failed = Counter(
        t(f"undelivered.cause.{row.cause}", app=t(f"channel.{channel_of(row.chat)}"))
        for row in await Outgoing.in_state(db, "failed")
        if row.created_at > since
    )
    if failed:
        findings.append(warning("messages.failed", count=failed.total(), causes=t.join(list(failed))))
    if await Outgoing.failing_since_before(db, centre.now - _STUCK):
        findings.append(warning("messages.stuck"))
    return findings or [ok("messages.fine")]


CHECKS = (running, troubles, command, units, eoc_chat, messages, door_plates)
