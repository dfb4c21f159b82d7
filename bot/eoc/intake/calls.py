"""A call that a clerk types in one line: what it says, what must be asked, and filing it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from bot.eoc.cases import corrections, lookup, rescue, ring_backs
from bot.eoc.cases.access import Overtaken
from bot.eoc.centre import Centre
from bot.eoc.intake import filing, news, tellings
from bot.eoc.intake.danger import Sign
from bot.eoc.intake.facts import changes_between, facts_of
from bot.eoc.intake.places import same_house, where
from bot.eoc.intake.understanding import Understood, understand
from bot.eoc.people.sign_in_codes import digest
from bot.eoc.rights import STAFF, require
from storage import desk
from storage.cases import Caller, Case, Changes
from storage.people import Person
from storage.tellings import Facts, Origin, Part, Telling, Tie

Question = Literal["danger", "same", "place"]
_MOST_RELATED = 5


@dataclass(frozen=True)
class TypedCall:
    words: str
    key: str  # the same for a call that is sent twice, and for no other
    at: datetime
    answers: dict[str, Any] = field(default_factory=dict)  # the facts that the clerk overruled
    stands_apart: bool = False  # the clerk has said that it repeats no case

    @property
    def digest(self) -> str:
        return digest(self.key)


@dataclass(frozen=True)
class CallReading:
    told: Understood
    related: list[Case]  # open, and at that house or from that phone
    question: Question | None  # what the clerk must answer before it is filed


class MustAsk(Exception):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.question = question


async def hear(centre: Centre, call: TypedCall) -> CallReading:
    """Changes nothing. A rescue is never held up for want of a place."""
    told = await understand(centre, await _telling(centre, call))
    facts, township = told.facts, centre.township
    here = where(facts.place, township)
    found = await Case.open_at_or_from(centre.db, [here.key] if here.number else [], facts.caller_phone)
    found = [case for case in found if case.drill == (facts.real is False)]
    there = [case for case in found if same_house(here, where(facts_of(case).place, township))]
    by_phone = [
        c for c in found if c not in there and facts.caller_phone and c.caller_phone == facts.caller_phone
    ]
    question: Question | None = None
    if told.sign > Sign.FAINT and not facts.life_at_risk:
        question = "danger"
    elif (there or (by_phone and not here.number)) and not call.stands_apart:
        question = "same"
    elif not (facts.place or facts.life_at_risk or "place" in told.chosen):
        question = "place"
    return CallReading(told, [*there, *by_phone][:_MOST_RELATED], question)


async def file(centre: Centre, clerk: Person, call: TypedCall) -> Case:
    require(STAFF, clerk, centre.township)
    if taken := await desk.case_of_call(centre.db, call.digest):
        return taken
    heard = await hear(centre, call)
    if heard.question:
        raise MustAsk(heard.question)
    case = await tellings.file(centre, clerk, await _telling(centre, call), heard.told)
    await desk.remember_call(centre.db, call.digest, case.id, filed=True)
    return case


async def add_to(centre: Centre, clerk: Person, call: TypedCall, case: Case) -> Case:
    """The call is news of an open case. It may raise the danger, and never lowers it."""
    require(STAFF, clerk, centre.township)
    if taken := await desk.case_of_call(centre.db, call.digest):
        return taken
    case, heard = await lookup.survivor(centre, case), await hear(centre, call)
    if not case.is_open:
        raise Overtaken
    if heard.question == "danger" and not case.life_at_risk:
        raise MustAsk("danger")
    telling, said = await _telling(centre, call), heard.told.facts
    await news.tie(centre, telling, case, Tie.CERTAIN)
    told = await understand(centre, telling)
    changes = changes_between(facts_of(case), told.facts, centre.township)
    changes.life_at_risk = None
    changes.answers.pop("life_at_risk", None)
    if said.caller_phone and case.caller_phone and not told.corrects:
        changes.caller = changes.caller_phone = None
        changes.answers = {k: v for k, v in changes.answers.items() if k not in ("caller", "caller_phone")}
        await ring_backs.add_caller(centre, case, Caller(name=said.caller or "", phone=said.caller_phone))
    may_correct = await corrections.may_correct(centre, clerk, case)
    await filing.follow_up(centre, clerk, case, call.words, [], changes if may_correct else Changes())
    if said.life_at_risk:
        await rescue.escalate(centre, clerk, await Case.get(centre.db, case.id))
    await desk.remember_call(centre.db, call.digest, case.id, filed=False)
    return await Case.get(centre.db, case.id)


async def _telling(centre: Centre, call: TypedCall) -> Telling:
    """It is never stored: a call is whole when the clerk sends it."""
    parts = [Part(at=call.at, text=call.words)]
    return Telling(
        owner="",
        chat="",
        origin=Origin.CALL,
        parts=[*parts, Part(at=call.at, answers=call.answers)] if call.answers else parts,
        started_at=call.at,
        touched_at=call.at,
        start=Facts(real=False) if await centre.in_drill() else None,
    )
