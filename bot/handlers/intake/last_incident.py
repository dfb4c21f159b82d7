"""Describes a sender's earlier reports and their new message, for `matching` to compare."""

from dataclasses import dataclass, replace
from datetime import datetime

from bot.eoc.cases import duplicates, lookup
from bot.eoc.intake import matching
from bot.eoc.intake.matching import Earlier, Told
from bot.flows.form import Answers
from bot.flows.forms.intake import RELAYED, REPORT
from bot.handlers.core.context import Turn
from bot.reading.folding import fold
from bot.reading.reports.remarks import read_remarks
from storage.cases import Case
from storage.drafts import Draft

_FORMS = (REPORT.name, RELAYED.name)
_RECENT = 12


@dataclass(frozen=True)
class Last:
    earlier: Earlier
    chat: str  # where they told of it
    draft: Draft | None = None  # if it is still open
    case: Case | None = None
    is_crew: bool = False  # it is a case that they are working
    merged: Case | None = None  # their own, if it has been merged into `case`

    @property
    def reference(self) -> Answers:
        return {"case": self.case.id} if self.case else {"draft": self.draft and self.draft.id}


def told(turn: Turn, text: str) -> Told:
    reading, pin = turn.read(text), turn.update.pin
    position = (pin.latitude, pin.longitude) if pin else None
    if reading.latitude is not None and reading.longitude is not None:
        position = reading.latitude, reading.longitude
    return Told(reading, read_remarks(text), _key(turn, reading.address or ""), position, fold(text))


async def of(turn: Turn, told: Told) -> Last | None:
    """Among their open report, their recent ones and the cases in their hands, the one that this is about."""
    owner = turn.update.sender or ""
    drafts = [
        each for each in await Draft.recent(turn.db, owner, _FORMS, _RECENT) if each.is_open or each.case_id
    ]
    one_for_each: dict[int, Draft] = {}  # the latest first, which settles ties within one second
    for draft in drafts:
        one_for_each.setdefault(draft.case_id or -draft.id, draft)
    recent = [await of_draft(turn, draft) for draft in one_for_each.values()]
    taken = await Case.taken_by(turn.db, turn.person.id, _RECENT) if turn.person.unit else []
    if turn.update.media and turn.person.unit:  # a photo of the finished work comes after the words
        taken += await Case.finished_by(turn.db, turn.person.id, turn.sent_at - matching.SAME_BREATH)
    recent += [
        Last(of_case(turn, case, case.done_at or case.waiting_since), owner, case=case, is_crew=True)
        for case in taken
    ]
    recent.sort(key=lambda each: (each.earlier.gap, not (each.draft and each.draft.state == "active")))
    return recent[matching.meant([each.earlier for each in recent], told)] if recent else None


async def of_draft(turn: Turn, draft: Draft) -> Last:
    """Gaps are between sending times, since after an outage a whole night's messages arrive together."""
    if own := await Case.find(turn.db, draft.case_id):
        case, spoken_of_at = await lookup.survivor(turn, own), draft.touched_at
        draft = await Draft.still_telling(turn.db, draft.owner, case.id) or draft
        still_telling = draft.is_open and case.is_open and case.id == draft.case_id
        begun = await Draft.first_of(turn.db, draft.owner, case.id) or draft
        earlier = replace(
            of_case(turn, case, spoken_of_at), sent=not still_telling, begun=(begun.started_at, begun.id)
        )
        merged = own if own.merged_into else None
        if merged and duplicates.are_apart(merged, case):  # they know it by their own house and caller
            theirs = of_case(turn, merged, spoken_of_at)
            earlier = replace(earlier, address=theirs.address, caller=theirs.caller)
        is_crew = turn.person.id == case.taker_id
        return Last(earlier, draft.chat, draft if still_telling else None, case, is_crew, merged)
    answers, place = draft.answers, draft.answers.get("place", {})
    earlier = Earlier(
        gap=turn.sent_at - draft.touched_at,
        begun=(draft.started_at, draft.id),
        category=answers.get("category"),
        cause=answers.get("cause"),
        people=answers.get("people"),
        rescue=draft.alarmed_at is not None
        or bool(answers.get("maybe_danger") and "life_at_risk" not in answers),
        described="description" in answers,
        address="" if place.get("vague") else _key(turn, place.get("address", "")),
        position=(place["latitude"], place["longitude"]) if "latitude" in place else None,
        pinned="latitude" in place,
        caller=_caller(answers.get("caller"), answers.get("caller_phone")),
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
        cause=case.emic_type,
        people=case.people,
        rescue=case.life_at_risk,
        described=bool(case.description),
        address="" if case.answers.get("place", {}).get("vague") else _key(turn, case.address),
        position=(case.latitude or 0, case.longitude or 0) if exact else None,
        pinned=case.position_source == "pin",
        filed=True,
        sent=True,
        ended=not case.is_open,
        caller=_caller(case.caller, case.caller_phone),
    )


def _caller(*known: str | None) -> tuple[str, ...]:
    return tuple(fold(each) for each in known if each and len(each) > 1)


def _key(turn: Turn, address: str) -> str:
    return (turn.township.address_key(address) or address) if address else ""
