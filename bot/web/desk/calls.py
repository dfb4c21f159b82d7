"""The line at the top of the desk: reading a call while it is typed, and taking it."""

from datetime import UTC
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from bot import limits
from bot.eoc.intake import calls
from bot.handlers.core.context import Context
from bot.problem import Problem
from bot.reading.phones import read_phone
from bot.reading.times import read_time
from bot.web.desk.door import DeskRequest, Id, Json
from bot.web.desk.rows import row
from storage.cases import Case
from storage.categories import Category
from storage.tellings import Spot

Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=limits.TEXT_CHARACTERS)]


class Typed(BaseModel):
    """Facts that a clerk gave outright, in a call or a correction."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    category: Category | None = None
    life_at_risk: bool | None = None
    address: str | None = Field(None, max_length=200)
    people: int | None = Field(None, ge=1, le=9999)
    depth_cm: int | None = Field(None, ge=0, le=2000)
    caller: str | None = Field(None, max_length=40)
    caller_phone: str | None = Field(None, max_length=40)
    real: bool | None = None

    def answers(self, context: Context) -> dict[str, Any]:
        """As the report form would hold them."""
        given = self.model_dump(mode="json", exclude_unset=True, exclude={"address"})
        if self.caller_phone:
            given["caller_phone"] = read_phone(self.caller_phone)
            if not given["caller_phone"]:
                raise Problem("desk.bad_phone", phone=self.caller_phone)
        if "address" in self.model_fields_set:
            village = context.read(self.address).village if self.address else None
            given["place"] = (
                Spot(address=self.address, village=village).model_dump() if self.address else None
            )
        return given


class CallLine(BaseModel):
    words: Words
    key: str = Field("", max_length=64)  # the page makes one up for each call
    written_at: str | None = Field(None, max_length=200)  # of a call on paper
    facts: Typed = Typed()
    apart: bool = False
    case: Id | None = None  # to add it to

    def call(self, context: Context) -> calls.TypedCall:
        if not self.words:
            raise Problem("desk.no_words")
        answers, at = self.facts.answers(context), context.now
        if self.written_at is None:
            key = repr((self.key or at, self.words, sorted(answers.items())))
        elif (written := read_time(self.written_at, context.township.local(at))) and written <= at:
            key, at = repr((self.written_at, self.words)), written.astimezone(UTC)
        else:
            raise Problem("desk.bad_time", time=self.written_at)
        return calls.TypedCall(self.words, key, at, answers, self.apart)


async def understand(visit: DeskRequest) -> Json:
    return shown(visit.context, await calls.hear(visit.context, visit.body(CallLine).call(visit.context)))


async def take(visit: DeskRequest) -> Json:
    """Files it or adds it, or else answers with the question that stands in the way."""
    context, line = visit.context, visit.body(CallLine)
    call = line.call(context)
    try:
        if line.case:
            case = await calls.add_to(context, visit.person, call, await Case.get(context.db, line.case))
        else:
            case = await calls.file(context, visit.person, call)
    except calls.MustAsk:
        return {"heard": shown(context, await calls.hear(context, call))}
    said = context.t("desk.added" if line.case else "desk.filed", number=case.number)
    return {"said": said, "case": case.id}


def shown(context: Context, heard: calls.CallReading) -> Json:
    told, facts = heard.told, heard.told.facts
    return {
        "facts": {
            **facts.model_dump(include={"people", "depth_cm", "caller", "caller_phone", "real"}),
            "category": facts.category or told.likely or Category.OTHER,
            "life_at_risk": None if heard.question == "danger" else bool(facts.life_at_risk),
            "address": facts.place.address if facts.place else None,
        },
        "village": (facts.place and facts.place.village) or facts.village,
        "elsewhere": told.elsewhere,
        "options": [each.label for each in told.options[:4]],
        "related": [row(context.township, case) for case in heard.related],
        "question": heard.question,
    }
