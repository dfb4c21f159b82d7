"""A telling's facts as a report, a case as facts, and the changes between two sets of them."""

from datetime import datetime
from typing import Any

from bot.township.township import Township
from storage.cases import Case, Changes, Report
from storage.categories import EMIC_TYPES, Category
from storage.tellings import Facts, Spot

_PLAIN = ("category", "people", "depth_cm", "caller", "caller_phone", "reported_at")


def report_of(facts: Facts, township: Township, told_at: datetime) -> Report:
    category = facts.category or (Category.TRAPPED if facts.life_at_risk else Category.OTHER)
    return Report(
        category=category,
        emic_type=(facts.cause if category == Category.TRAPPED else None) or EMIC_TYPES[category],
        life_at_risk=bool(facts.life_at_risk) or category == Category.TRAPPED,
        drill=facts.real is False,
        description=facts.description or "",
        **_place_columns(facts, township),
        people=facts.people,
        depth_cm=facts.depth_cm,
        answers=facts.answers,
        caller=facts.caller or "",
        caller_phone=facts.caller_phone,
        source=facts.source,
        reported_at=datetime.fromisoformat(facts.reported_at) if facts.reported_at else told_at,
    )


def facts_of(case: Case) -> Facts:
    """As they now stand, without its words and photos."""
    pin = case.model_dump(include={"latitude", "longitude"}) if case.position_source == "pin" else {}
    vague = bool(case.answers.get("place", {}).get("vague"))
    spot = Spot(**case.model_dump(include={"address", "village", "outside", "presumed"}), **pin, vague=vague)
    standing = case.model_dump(mode="json", include={*_PLAIN, "village", "life_at_risk"})
    standing |= {"place": spot if case.has_place else None, "real": False if case.drill else None}
    details = {key: answer for key, answer in case.answers.items() if key not in ("description", "photos")}
    return Facts(**details | {key: None if fact == "" else fact for key, fact in standing.items()})


def changes_between(before: Facts, after: Facts, township: Township) -> Changes:
    """Only what has been said anew, so that nothing is blanked and nobody else's correction undone."""
    old = before.answers
    new = {key: answer for key, answer in after.answers.items() if answer != old.get(key)}
    was_at_risk = bool(before.life_at_risk) or before.category == Category.TRAPPED
    return Changes(
        **{key: new[key] for key in _PLAIN if key in new},
        place=_place_columns(after, township) if before.place != after.place or "village" in new else None,
        drill=not new["real"] if "real" in new else None,
        life_at_risk=after.life_at_risk if after.life_at_risk != was_at_risk else None,
        answers={key: answer for key, answer in new.items() if key not in ("description", "photos")},
    )


def _place_columns(facts: Facts, township: Township) -> dict[str, Any]:
    spot = facts.place or Spot()
    columns = spot.model_dump(exclude={"vague", "confirmed"})
    columns["village"] = spot.village or (None if spot.outside else facts.village)
    columns["address_key"] = township.address_key(spot.address)
    columns["incomplete"] = not facts.place or spot.presumed
    return columns | {"position_source": "" if spot.latitude is None else "pin"}
