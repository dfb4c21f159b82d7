"""What a sender last told of, and what they tell now, in the terms that `matching` weighs."""

from dataclasses import dataclass, replace
from datetime import datetime

from bot.eoc.cases import lookup
from bot.eoc.intake.matching import Earlier, Told
from bot.flows.form import Answers
from bot.flows.forms.intake import RELAYED, REPORT
from bot.handlers.core.context import Turn
from bot.reading.remarks import read_remarks
from storage.cases import Case
from storage.drafts import Draft

_FORMS = (REPORT.name, RELAYED.name)


@dataclass(frozen=True)
class Last:
    earlier: Earlier
    chat: str  # where they told of it
    draft: Draft | None = None  # if it is still open
    case: Case | None = None
    is_crew: bool = False  # it is a case that they are working

    @property
    def reference(self) -> Answers:
        return {"case": self.case.id} if self.case else {"draft": self.draft and self.draft.id}


def told(turn: Turn, text: str) -> Told:
    reading, pin = turn.read(text), turn.update.pin
    position = (pin.latitude, pin.longitude) if pin else None
    if reading.latitude is not None and reading.longitude is not None:
        position = reading.latitude, reading.longitude
    return Told(reading, read_remarks(text), _key(turn, reading.address or ""), position)


async def of(turn: Turn) -> Last | None:
    """Their open report, or else whichever is later: their last report, and the last case that they took."""
    owner = turn.update.sender or ""
    active = await Draft.active(turn.db, owner)
    draft = active if active and active.form in _FORMS else await Draft.latest(turn.db, owner, _FORMS)
    if draft and not (draft.is_open or draft.case_id):
        draft = None
    taken = await Case.taken_by(turn.db, turn.person.id) if turn.person.unit else []
    worked = max(taken, key=lambda case: case.waiting_since, default=None)
    if worked and (not draft or worked.waiting_since > draft.touched_at):
        return Last(of_case(turn, worked, worked.waiting_since), owner, case=worked, is_crew=True)
    return await of_draft(turn, draft) if draft else None


async def of_draft(turn: Turn, draft: Draft) -> Last:
    """Gaps are between sending times, since after an outage a whole night's messages arrive together."""
    if case := await Case.find(turn.db, draft.case_id):
        case = await lookup.survivor(turn, case)
        still_telling = draft.is_open and case.is_open and case.id == draft.case_id
        earlier = replace(of_case(turn, case, draft.touched_at), sent=not still_telling)
        return Last(
            earlier, draft.chat, draft if still_telling else None, case, turn.person.id == case.taker_id
        )
    answers, place = draft.answers, draft.answers.get("place", {})
    earlier = Earlier(
        gap=turn.sent_at - draft.touched_at,
        category=answers.get("category"),
        rescue=draft.alarmed_at is not None
        or bool(answers.get("maybe_danger") and "life_at_risk" not in answers),
        described="description" in answers,
        address="" if place.get("vague") else _key(turn, place.get("address", "")),
        position=(place["latitude"], place["longitude"]) if "latitude" in place else None,
        pinned="latitude" in place,
        just_pinned=bool(draft.said and draft.said[-1].pinned_at),
    )
    return Last(earlier, draft.chat, draft)


def of_case(turn: Turn, case: Case, spoken_of_at: datetime) -> Earlier:
    exact = (
        case.position_source in ("pin", "address")
        and case.latitude is not None
        and case.longitude is not None
    )
    return Earlier(
        gap=turn.sent_at - spoken_of_at,
        category=case.category,
        rescue=case.life_at_risk,
        described=bool(case.description),
        address="" if case.answers.get("place", {}).get("vague") else _key(turn, case.address),
        position=(case.latitude or 0, case.longitude or 0) if exact else None,
        pinned=case.position_source == "pin",
        filed=True,
        sent=True,
        ended=not case.is_open,
    )


def _key(turn: Turn, address: str) -> str:
    return (turn.township.address_key(address) or address) if address else ""
