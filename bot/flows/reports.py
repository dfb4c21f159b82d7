"""A filled-in report form as the record that a case is made from, and a case as a form to go on with."""

from datetime import datetime
from typing import Any

from bot.flows.form import Answers
from bot.flows.forms.intake import RELAYED
from bot.flows.session import FormSession
from storage.cases import Case, Changes, Report
from storage.categories import EMIC_TYPES, Category

_PLAIN = ("category", "people", "depth_cm", "caller", "caller_phone", "reported_at")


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
    return place | ({"position_source": "pin"} if "latitude" in place else {})


def answers_of(case: Case) -> Answers:
    """The case's facts as they now stand, without its words and photos."""
    place = case.model_dump(include={"address", "village", "outside"}, exclude_defaults=True)
    if case.position_source == "pin":
        place |= {"latitude": case.latitude, "longitude": case.longitude}
    facts = case.model_dump(mode="json", include=set(_PLAIN)) | {
        "place": place if case.has_place else None,
        "village": case.village,
        "life_at_risk": case.life_at_risk,
        "real": False if case.drill else None,
    }
    told = {
        key: answer for key, answer in case.answers.items() if key not in {*facts, "description", "photos"}
    }
    return told | {key: fact for key, fact in facts.items() if fact not in (None, "")}


def changes_since(session: FormSession, before: Answers) -> Changes:
    """Only what has been answered anew, so that nothing is blanked and nobody else's correction undone."""
    new = {key: answer for key, answer in session.values.items() if answer != before.get(key)}
    was_at_risk = before.get("life_at_risk") is True or before.get("category") == Category.TRAPPED
    return Changes(
        **{key: new[key] for key in _PLAIN if key in new},
        place=place_of(session) if new.keys() & {"place", "village"} else None,
        drill=not new["real"] if "real" in new else None,
        life_at_risk=session.life_at_risk if session.life_at_risk != was_at_risk else None,
        answers=new,
    )
