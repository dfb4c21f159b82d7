"""Beginning a telling, and putting a message into it."""

from bot import limits
from bot.chat import clip
from bot.eoc.intake import tellings
from bot.eoc.intake.gathering import Gatherer
from bot.eoc.intake.router import RECENT, Route
from bot.eoc.intake.situation import Told
from bot.eoc.intake.understanding import Understood, read_telling, spot_of, unweighed
from bot.handlers.core import attachments, drafts
from bot.handlers.core.context import Context, Turn
from bot.handlers.intake.replies import Heard
from bot.problem import Problem
from bot.reading.phones import read_phone
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.people import Person
from storage.tellings import Facts, Origin, Part, Telling

_CONTEXT_LINES = 3


def owner(turn: Turn) -> str:
    """A platform may hide who wrote in a group."""
    return turn.update.sender or f"{turn.update.chat}#anonymous"


def gatherer(turn: Turn) -> Gatherer:
    return Gatherer(turn, turn.person, owner(turn), turn.update.chat, turn.sent_at)


async def begin(turn: Turn, origin: Origin, found: Route | None = None, told: Told | None = None) -> Telling:
    """With the sender's last place presumed, or as a hint, if the route has one."""
    start, last = (
        Facts(real=False if await turn.in_drill() else None),
        found.about[0] if found and found.about else None,
    )
    if last and last.spot and found and found.presumed:
        start.place = last.spot.model_copy(update={"presumed": True})
        start.category = last.category if told and told.remarks.ditto and not last.in_danger else None
    telling = Telling(
        owner=owner(turn),
        name="" if turn.person.id else clip(turn.update.sender_name, 40) or turn.t("join.nameless"),
        chat=turn.update.chat,
        origin=origin,
        started_at=turn.sent_at,
        touched_at=turn.sent_at,
        start=start,
        beside_id=last.case_id if last else None,
        echoes_danger=bool(last and last.in_danger and told and told.remarks.ditto),
    )
    if tellings.is_overheard(telling) and told and told.reading.danger:
        talk = [
            each for each in await Telling.in_chat(turn.db, telling.chat, turn.sent_at - RECENT) if each.words
        ]
        telling.context = "\n".join(
            clip(" ".join(each.words.split()), 60) for each in reversed(talk[:_CONTEXT_LINES])
        )
    if turn.update.private and origin is not Origin.FORM and turn.person.id:
        await Draft.park_others(turn.db, telling.owner, 0)
    return await telling.add(turn.db)


def name_the_caller(telling: Telling, name: str | None, phone: str | None) -> None:
    telling.start = (telling.start or Facts()).model_copy(update={"caller": name, "caller_phone": phone})


async def quoted(turn: Turn, held: list[Telling]) -> list[Part]:
    """Another person's words and pin that the message replies to. LINE sends only the id of a message."""
    update, parts = turn.update, []
    if held:
        writer = await Person.at(turn.db, held[0].owner)
        author, parts = writer.name if writer else held[0].name, [p for p in held[0].parts if p.text or p.pin]
    elif update.quoted and (update.quoted.text or update.quoted.pin):
        pin = spot_of(update.quoted.pin, turn.township) if update.quoted.pin else None
        author, parts = update.quoted.author, [Part(at=turn.sent_at, text=update.quoted.text, pin=pin)]
    lead = turn.t("report.quoted", author=clip(author, 20)) if parts else ""
    return [
        Part(at=turn.sent_at, text=clip(part.text, limits.TEXT_CHARACTERS), pin=part.pin, lead=lead)
        for part in parts
    ]


async def add(turn: Turn, telling: Telling, text: str, quoted_parts: list[Part] | None = None) -> Heard:
    """Takes every part of the message that fits, and lets the telling go as far as it may."""
    update, before = turn.update, read_telling(telling, turn.township)
    part = Part(
        at=turn.sent_at,
        message_id=update.message_id or "",
        text=text,
        lead=_lead(turn),
        transcribed=update.transcribed,
        answers_where=_was_asked_where(telling, before),
        pin=spot_of(update.pin, turn.township) if update.pin else None,
        checksum=drafts.checksum(update.text),
    )
    refusals = await _attach(turn, telling, part)
    if part.pin and telling.focus == "place":
        part.answers = {"place": part.pin.model_dump()}
    if update.phone:
        part.answers = _contact(turn, telling)
    if update.unreadable:
        part.text = turn.t("report.unreadable_for_the_desk", kind=update.unreadable)
        refusals.append(Problem("report.unreadable"))
    is_full = (
        len(telling.words) + len(text) > limits.TELLING_CHARACTERS
        or len(telling.parts) > limits.TELLING_MESSAGES
    )
    if is_full and text and not turn.read(text).danger:
        refusals, part.text = [*refusals, Problem("flow.too_long", most=limits.TELLING_CHARACTERS)], ""
    if part.text or part.pin or part.attachment_id or part.answers:
        for each in [*(quoted_parts or []), part]:
            telling.insert(each)
    telling.focus, telling.state = None, "open" if telling.touched_at <= turn.sent_at else telling.state
    told = await go_on(turn, telling, due=bool(update.unreadable))
    if part.pin and part.pin.outside and told.facts.place and not told.facts.place.outside:
        refusals.append(Problem("flow.pin_is_far"))
    return Heard(telling, told, before.facts, part, refusals)


async def go_on(context: Context, telling: Telling, *, due: bool = False) -> Understood:
    """`tellings.advance`, and then the model's turn, and downloads that waited for someone to look."""
    told = await tellings.advance(context, telling, due=due)
    if context.services.model.is_on and unweighed(telling):
        await context.later("second_opinion", telling_id=telling.id)
    if telling.is_seen and (unfetched := [part for part in telling.parts if part.unfetched]):
        for part in unfetched:
            part.unfetched = False
            await context.later("fetch", attachment_id=part.attachment_id)
        await telling.save(context.db)
    return told


async def _attach(turn: Turn, telling: Telling, part: Part) -> list[Problem]:
    if not (media := turn.update.media):
        return []
    if len(telling.attachments) >= limits.ATTACHMENTS:
        return [Problem("flow.too_many_attachments", most=limits.ATTACHMENTS)]
    refusal, is_kept = attachments.check(media)
    if is_kept:
        part.unfetched = tellings.is_overheard(telling) and not refusal
        part.attachment_id = (await attachments.receive(turn, media, fetch=not part.unfetched)).id
        part.recording = media.kind != "photo"
    if part.recording and part.attachment_id:
        await Deadline.arm(turn.db, "recording", part.attachment_id, turn.now + tellings.RECORDING_WAIT)
    return [refusal] if refusal else []


def _lead(turn: Turn) -> str:
    if forwarded := turn.update.forwarded:
        local = turn.township.local(forwarded.at)
        when = (
            turn.time(forwarded.at)
            if local.year == turn.township.local(turn.now).year
            else f"{local:%Y/%m/%d}"
        )
        return turn.t("report.forwarded", author=clip(forwarded.author, 20), time=when)
    return turn.t("speech.marked", words="") if turn.update.transcribed else ""


def _contact(turn: Turn, telling: Telling) -> dict[str, str]:
    name, phone = turn.update.contact_name[:60], turn.update.phone or ""
    if telling.origin is Origin.CALL and (number := read_phone(phone)):
        return {"caller_phone": number} | ({"caller": name} if name else {})
    return {"contact": f"{name} {read_phone(phone) or phone[:30]}".strip()}


def _was_asked_where(telling: Telling, told: Understood) -> bool:
    is_answered = telling.origin in (Origin.REPORT, Origin.CALL) and not telling.is_news
    return is_answered and bool(told.facts.category or told.sign) and not told.has_own_place
