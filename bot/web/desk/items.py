"""待確認 at the desk."""

from typing import Literal

from pydantic import BaseModel, Field

from bot.chat import lines
from bot.eoc.cases import lookup
from bot.eoc.intake import settling
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.intake.unconfirmed import send_answer, tell_the_writer
from bot.problem import Problem
from bot.reading.id_numbers import mask_id_numbers
from bot.web.desk.calls import Typed, Words
from bot.web.desk.door import DeskRequest, Id, Json
from storage.attachments import Attachment
from storage.people import Person
from storage.tellings import Telling


class _ItemAct(BaseModel):
    action: Literal["dispatch", "no_danger", "file", "add", "answer", "dismiss"]
    item: Id
    version: int
    facts: Typed = Typed()
    number: str = Field("", max_length=20)
    words: Words = ""


async def waiting(context: Context) -> list[Json]:
    return [await _shown(context, item) for item in await Telling.waiting(context.db)]


def medium(attachment: Attachment) -> Json:
    return {"id": attachment.id, "kind": attachment.kind, "stored": attachment.state == "stored"}


async def settle(visit: DeskRequest) -> Json:
    context, actor, act = visit.context, visit.person, visit.body(_ItemAct)
    item = await Telling.get(context.db, act.item)
    settling.check_waiting(context, actor, item)
    if act.version != len(item.parts):
        raise Problem("desk.item_grew", words=mask_id_numbers(item.words))
    match act.action:
        case "dispatch" | "no_danger":
            await settling.decide_danger(context, actor, item, act.action == "dispatch")
        case "file":
            await settling.make_a_case(context, actor, item, act.facts.answers(context))
        case "add":
            await settling.add_to(context, actor, item, await lookup.case_numbered(context, act.number))
        case "answer" if not act.words:
            raise Problem("desk.no_words")
        case "answer":
            await send_answer(context, actor, item, act.words)
        case "dismiss":
            await settling.dismiss(context, actor, item)
    if act.action in ("dispatch", "file", "add"):
        await tell_the_writer(context, actor, item)
    return {"said": context.t("desk.still_to_decide" if item.is_waiting else f"settled.{item.outcome}")}


async def _shown(context: Context, item: Telling) -> Json:
    writer = await Person.at(context.db, item.owner)
    attachments = await Attachment.among(context.db, item.attachments) if item.attachments else []
    return {
        "id": item.id,
        "version": len(item.parts),
        "danger": item.danger,
        "who": case_text.person(writer) if writer else item.name,
        "time": context.time(item.started_at),
        "dispatchAt": item.dispatch_at and context.time(item.dispatch_at),
        "words": mask_id_numbers(lines(*(part.with_its_pin for part in item.parts))),
        "case": item.case_id,
        "media": [medium(each) for each in attachments],
    }
