"""A row of EMIC's becomes a 待確認 item, or news of the case that we already have."""

from bot.chat import lines
from bot.eoc.cases import lookup
from bot.eoc.emic import rows
from bot.eoc.emic.rows import Sighting
from bot.eoc.intake import unconfirmed
from bot.eoc.intake.understanding import read_telling
from bot.flows.form import Answers
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged
from bot.handlers.emic import danger, waiting
from storage import emic
from storage.cases import Case, Status
from storage.categories import Category
from storage.emic import SeenRow
from storage.log import LogLine
from storage.people import Person
from storage.tellings import FeedPlace, Origin, Part, Telling, Tie

_CALLER = "EMIC"


async def take(context: Context, sighting: Sighting) -> bool:
    """A row that is new or has changed. Says whether a routine one now waits at the desk."""
    db, row = context.db, sighting.row
    before = (await SeenRow.numbered(db, [row.number])).get(row.number)
    seen = before.model_copy() if before else await SeenRow(number=row.number).add(db)
    seen.status, seen.checksum = row.status or seen.status, row.checksum
    is_reworded = not before or before.checksum != seen.checksum
    raises_alarm = sighting.alarms and not seen.alarmed
    seen.alarmed |= raises_alarm
    if case := await rows.case_for(context, sighting, seen):
        if not seen.case_id:
            await rows.link(context, seen, case)
            await _settle_as_added(context, seen, case)
        elif before and before.status != seen.status:
            await rows.note_status(context, seen, case)
        if is_reworded:
            await _pass_on_words(context, sighting, case)
        raises_alarm &= not case.life_at_risk or (case.status == Status.REJECTED and bool(before))
    item = await _waiting_item(context, seen)
    is_offered = not (before or case)
    if item or is_offered or raises_alarm:
        item = await _write(context, sighting, item, case)
        seen.telling_id = item.id
        if raises_alarm:
            await danger.ring(context, item)
        elif is_offered:
            await waiting.add(context, item)
        else:
            await waiting.refresh(context, item.id)
    await seen.save(db)
    return is_offered and not raises_alarm


async def disown(context: Context, number: str) -> None:
    """EMIC now calls it a test, a false alarm or another township's. Danger is still a person's to settle."""
    seen = (await SeenRow.numbered(context.db, [number]))[number]
    if seen.status == rows.GONE:
        return
    seen.status = rows.GONE
    await seen.save(context.db)
    if case := await Case.find(context.db, seen.case_id):
        await rows.note_status(context, seen, await lookup.survivor(context, case))
    if item := await _waiting_item(context, seen):
        item.parts[0].text = lines(item.parts[0].text, context.t("emic.disowned"))
        await item.save(context.db)
        await waiting.refresh(context, item.id)


@on_logged("unconfirmed.settled")
async def number_its_case(context: Context, line: LogLine) -> None:
    """However the desk made it a case, or part of one."""
    seen = await SeenRow.offered_in(context.db, line.facts["item_id"])
    if not seen:
        return
    await context.refresh(waiting.CARD)
    item = await Telling.get(context.db, line.facts["item_id"])
    if seen.case_id or not (case := await Case.find(context.db, item.case_id)):
        return
    case = await lookup.survivor(context, case)
    feed = read_telling(item, context.township).facts.emic
    if line.facts["settled"] != "added" and feed and feed.point:
        await rows.place_roughly(context, case, feed.point)
    await rows.link(context, seen, case, await Person.find(context.db, line.actor_id))


@on_logged("case.emic_noted")
async def follow_a_typed_number(context: Context, line: LogLine) -> None:
    """The feed may have shown the row before the clerk noted its number."""
    case = await Case.get(context.db, line.case_id or 0)
    await rows.forget_status(context, case)
    if seen := (await SeenRow.numbered(context.db, [case.emic_number])).get(case.emic_number):
        await rows.link(context, seen, case)
        await _settle_as_added(context, seen, case)


@on_logged("case.reported", "case.escalated", "case.emic_matched")
async def join_a_later_case(context: Context, line: LogLine) -> None:
    """A row may come before our own report of it. One made from a row takes that number first."""
    case = await Case.get(context.db, line.case_id or 0)
    if (
        case.drill
        or not (case.address_key and case.is_open)
        or (case.caller == _CALLER and not case.emic_number)
    ):
        return
    grave = await emic.danger_waiting_at(context.db, case.address_key) if case.life_at_risk else []
    for item_id in [*grave, *await emic.routine_waiting_at(context.db, case.category, case.address_key)]:
        item, seen = await Telling.get(context.db, item_id), await SeenRow.offered_in(context.db, item_id)
        facts = read_telling(item, context.township).facts
        if seen and rows.may_be_in(case, facts.place.village if facts.place else None):
            await rows.link(context, seen, case)
            words = facts.description or ""
            if item_id in grave:
                await rows.tell_the_rescuers(context, case, words, facts.people)
            else:
                await context.log("case.emic_said", None, case, words=words)
            await _settle_as_added(context, seen, case)


async def _waiting_item(context: Context, seen: SeenRow) -> Telling | None:
    item = await Telling.find(context.db, seen.telling_id)
    return item if item and item.is_waiting else None


async def _settle_as_added(context: Context, seen: SeenRow, case: Case) -> None:
    """Danger that joins a case which is no rescue is still to be answered."""
    if item := await _waiting_item(context, seen):
        item.case_id, item.tie, item.state = case.id, Tie.PICKED, "sent"
        await item.save(context.db)
        if not item.danger or case.life_at_risk:
            await unconfirmed.settle(context, None, item, "added")
        await waiting.refresh(context, item.id)


async def _pass_on_words(context: Context, sighting: Sighting, case: Case) -> None:
    """The crew of a rescue is rung, since 119 may know of more people. Other words go into the record."""
    if sighting.words in case.description and not sighting.row.harmed:
        return
    words = lines(sighting.words, _harmed(context, sighting))
    if sighting.alarms and case.life_at_risk and case.is_open:
        await rows.tell_the_rescuers(context, case, words, sighting.people)
    else:
        await context.log("case.emic_said", None, case, words=words)


async def _write(context: Context, sighting: Sighting, item: Telling | None, case: Case | None) -> Telling:
    """The row's facts are given outright, so its words are only shown."""
    t, row, source = context.t, sighting.row, f"emic:{sighting.row.number}"
    item = item or await Telling(
        owner=source,
        name=_CALLER,
        chat=source,
        origin=Origin.EMIC,
        started_at=context.now,
        touched_at=context.now,
    ).add(context.db)
    status = t("emic.with_status", number=row.number, status=row.status) if row.status else row.number
    kind = "／".join(filter(None, [row.main_type, row.sub_type]))
    told = lines(row.place, row.words, _harmed(context, sighting), kind, t("case.line.emic", number=status))
    item.parts[:1] = [Part(at=context.now, text=told, answers=_answers(context, sighting), passed_on=True)]
    item.case_id, item.tie = (case.id, Tie.PICKED) if case else (None, None)
    await item.save(context.db)
    return item


def _answers(context: Context, sighting: Sighting) -> Answers:
    """All that a case needs, so that one press makes it one. Danger of no known kind will be 人員受困."""
    row, point = sighting.row, sighting.point
    place: Answers = {"address": sighting.address or row.place or context.township.name}
    place |= {"village": sighting.village} if sighting.village else {}
    house = context.township.address_key(sighting.address) if sighting.is_house else None
    is_past = row.reported_at and row.reported_at <= context.now
    answers = {
        "category": None
        if sighting.alarms and sighting.category == Category.OTHER
        else sighting.category.value,
        "place": place,
        "description": lines(sighting.words, _harmed(context, sighting)) or row.sub_type,
        "people": min(sighting.people or 0, 9999) or None,
        "depth_cm": sighting.depth_cm,
        "source": next((each for each in ("1999", "119", "110") if each in row.source), "county"),
        "caller": _CALLER,
        "reported_at": row.reported_at.isoformat() if row.reported_at and is_past else None,
        "emic": FeedPlace(house=house, point=point).model_dump(),
    }
    return {key: answer for key, answer in answers.items() if answer}


def _harmed(context: Context, sighting: Sighting) -> str:
    counts = sighting.row.harmed.items()
    return context.t.join([context.t(f"emic.harmed.{name}", count=count) for name, count in counts])
