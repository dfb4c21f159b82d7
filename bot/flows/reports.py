"""A filled-in report form, as the record that a case is made from."""

from datetime import datetime
from typing import Any

from bot.flows.forms.report import RELAYED
from bot.flows.sheet import Sheet
from storage.cases import Report
from storage.categories import EMIC_TYPES, Category


def report_of(sheet: Sheet, *, incomplete: bool = False) -> Report:
    values = sheet.values
    category = Category(values.get("category", Category.TRAPPED))  # only a rescue is filed without one
    cause = sheet.answers.get("cause") if category == Category.TRAPPED else None
    when = values.get("reported_at")
    return Report(
        category=category,
        emic_type=cause or EMIC_TYPES[category],
        life_at_risk=sheet.life_at_risk,
        incomplete=incomplete,
        drill=values.get("real") is False,
        description=values.get("description", ""),
        **place_of(sheet),
        people=values.get("people"),
        depth_cm=values.get("depth_cm"),
        answers=values,
        caller=values.get("caller", ""),
        caller_phone=values.get("caller_phone"),
        source=values.get("source", "phone") if sheet.form is RELAYED else None,
        reported_at=datetime.fromisoformat(when) if when else sheet.draft.started_at,
    )


def place_of(sheet: Sheet) -> dict[str, Any]:
    """The columns of a case that the form's place fills."""
    place = {key: value for key, value in sheet.answers.get("place", {}).items() if key != "vague"}
    if not place.get("village") and not place.get("outside") and "village" in sheet.answers:
        place["village"] = sheet.answers["village"]
    if "address" in place:
        place["address_key"] = sheet.township.address_key(place["address"])
    return place
