"""Requests for support, for troops and for medical help; restricted zones, and the warnings issued there."""

from datetime import datetime

from bot.chat import Button, clip, press
from bot.eoc import reminding
from bot.eoc.losses import tallies
from bot.eoc.people.specialists import is_medical
from bot.flows.forms.requests import (
    MEDICAL_NEEDS,
    RESTRICTED_ZONE,
    SUPPORT_REQUEST,
    TROOP_REQUEST,
    ZONE_WARNING,
)
from bot.flows.session import FormSession
from bot.handlers.core.context import Turn
from bot.handlers.paperwork.print_button import print_actions
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.registers.writing import declare
from bot.handlers.requests.approving import check_approved, declare_request, request_of
from storage.entries import Entry
from storage.loss_kinds import HARMED

_ZONES_OFFERED = 20


async def _from_the_drafter(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if entry:
        return
    person, event = turn.person, await turn.event()
    known = {
        "contact": person.name,
        "phone": person.phone,
        "applicant": person.unit,
        "kind": event and turn.t(f"hazard.{event.hazard}"),
    }
    session.answers.update(
        {field.key: known[field.key] for field in session.form.fields if known.get(field.key)}
    )


async def _with_the_toll(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if subject.event_id and not entry:
        totals = await tallies.totals(turn.db, subject.event_id)
        session.answers.update({kind: totals[kind] for kind in HARMED if kind in totals})


async def _to_warnings(turn: Turn, zone: Entry) -> list[Button]:
    approved = (await request_of(turn, zone.id)).is_approved
    return [press(WARNINGS.title(turn), "entries", WARNINGS.name, zone.id, 0)] if approved else []


async def _approved_zones(turn: Turn) -> dict[str, str]:
    """Of the event, and any other that still applies."""
    event, zones = await turn.event(), []
    for zone in (await Entry.about(turn.db, RESTRICTED_ZONE.name, [""]))[-_ZONES_OFFERED:]:
        applies = datetime.fromisoformat(zone.answers["until"]) > turn.now
        if (applies or zone.event_id == (event and event.id)) and not await reminding.drill_is_over(
            turn, zone.event_id
        ):
            zones.append(zone)
    approved = [zone for zone in zones if (await request_of(turn, zone.id)).is_approved]
    return {str(zone.id): clip(f"#{zone.serial} {zone.answers.get('extent', '')}", 30) for zone in approved}


async def _prepare_warning(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not entry:
        session.answers["at"] = turn.now.isoformat()


declare_request(
    Register(SUPPORT_REQUEST, headline=("provider", "needs"), hub="requests", prepare=_from_the_drafter)
)
declare_request(
    Register(TROOP_REQUEST, headline=("troops", "report_at"), hub="requests", prepare=_from_the_drafter)
)
declare_request(
    Register(MEDICAL_NEEDS, headline=("wanted",), writers=is_medical, hub="requests", prepare=_with_the_toll)
)
declare_request(Register(RESTRICTED_ZONE, headline=("extent", "until"), hub="requests", actions=_to_warnings))
WARNINGS = declare(
    Register(
        ZONE_WARNING,
        headline=("name", "at"),
        about=about_entries("zone", (RESTRICTED_ZONE.name,), _approved_zones),
        hub="requests",
        admits=check_approved,
        prepare=_prepare_warning,
        actions=print_actions,
    )
)
