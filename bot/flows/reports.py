"""A filled-in report form, as the record that a case is made from."""

from datetime import datetime
from typing import Any

from bot.flows.forms.intake import RELAYED
from bot.flows.session import FormSession
from storage.cases import Report
from storage.categories import EMIC_TYPES, Category


def report_of(session: FormSession, *, incomplete: bool = False) -> Report:
    values = session.values
    category = Category(values.get("category", Category.TRAPPED))  # only a rescue is filed without one
    cause = session.answers.get("cause") if category == Category.TRAPPED else None
    when = values.get("reported_at")
    return Report(
        category=category,
        emic_type=cause or EMIC_TYPES[category],
        life_at_risk=session.life_at_risk,
        incomplete=incomplete,
        drill=values.get("real") is False,
        description=values.get("description", ""),
        **place_of(session),
        people=values.get("people"),
        depth_cm=values.get("depth_cm"),
        answers=values,
        caller=values.get("caller", ""),
        caller_phone=values.get("caller_phone"),
        source=values.get("source", "phone") if session.form is RELAYED else None,
        reported_at=datetime.fromisoformat(when) if when else session.draft.started_at,
    )


def place_of(session: FormSession) -> dict[str, Any]:
    """The columns of a case that the form's place fills."""
    place = {key: value for key, value in session.answers.get("place", {}).items() if key != "vague"}
    if not place.get("village") and not place.get("outside") and "village" in session.answers:
        place["village"] = session.answers["village"]
    if "address" in place:
        place["address_key"] = session.township.address_key(place["address"])
    return place
