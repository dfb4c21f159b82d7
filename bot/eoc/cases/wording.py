"""A case's state in words, the same in the chat, on the board and on paper."""

from datetime import datetime

from bot.township.township import Township
from storage.cases import Case, Status


def state(township: Township, case: Case, now: datetime | None = None) -> str:
    """A few words on how things stand. Given `now`, a time today is shown without its date."""
    t = township.t
    if case.is_open and case.hold:
        return t("case.state.held", unit=case.unit, reason=hold(township, case, now))
    if case.is_open and case.unit and case.passed_to and not case.life_at_risk:
        return t("case.state.outside", unit=case.unit, body=case.passed_to)
    if case.is_open and case.unsettled:
        return t("case.state.unsettled", ending=t(f"ending.name.{case.ending}"))
    arrived = case.status == Status.ACCEPTED and case.arrived_at
    return t("case.state.arrived" if arrived else f"case.state.{case.status}", unit=case.team or case.unit)


def hold(township: Township, case: Case, now: datetime | None = None) -> str:
    """Why the case is on hold, or until when."""
    if not case.hold_until:
        return township.t(f"hold.{case.hold}")
    return township.t("hold.until", time=township.clock_time(case.hold_until, now))
