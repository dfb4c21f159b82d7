"""A case as a row of the desk's table. Times are seconds since 1970, and positions [longitude, latitude]."""

import zlib

from bot.eoc.cases import deciding, lateness, wording
from bot.eoc.cases.description import what_happened
from bot.eoc.intake.places import Where
from bot.reading.id_numbers import mask_id_numbers
from bot.township.township import Township
from bot.web.desk.door import Json
from storage.cases import Case


def row(township: Township, case: Case) -> Json:
    """Its `version` changes with what it shows, so an act can say which facts it was decided on."""
    due = None if case.hold else min(lateness.awaited(case, township).values(), default=None)
    shown = {
        "id": case.id,
        "number": case.number,
        "category": case.category,
        "life_at_risk": case.life_at_risk,
        "urgency": int(case.urgency),
        "drill": case.drill,
        "status": case.status.value,
        "state": wording.state(township, case),
        "toApprove": deciding.awaits_approval(case, township),
        "held": bool(case.hold),
        "round": case.round,
        "unsettled": case.unsettled,
        "unit": case.unit,
        "team": case.team,
        "teamId": case.team_id,
        "runOrder": case.run_order,
        "village": case.village,
        "street": "".join(next(iter(Where(case.address_key).roads.items()), ())),
        "address": case.address,
        "near": case.near_address,
        "presumed": case.presumed,
        "at": None if case.latitude is None else [case.longitude, case.latitude],
        "words": mask_id_numbers(what_happened(case)).removeprefix(case.address).lstrip(" ，,")[:200],
        "people": case.people,
        "remaining": case.remaining if case.accounted_for and case.is_open else case.people,
        "depth_cm": case.depth_cm,
        "caller": case.caller,
        "caller_phone": case.caller_phone,
        "others": [f"{each.name} {each.phone}".strip() for each in case.other_callers],
        "reportedAt": int(case.reported_at.timestamp()),
        "heardAt": case.heard_at and int(case.heard_at.timestamp()),
    }
    version = zlib.crc32(repr(shown).encode(errors="replace"))
    return shown | {"version": version, "lateAt": due and int(due.timestamp())}
