"""Words that were not a report to the bot: talk in a group, and whatever strangers send.

Danger in them goes to the desk. Of a group's talk nothing else is kept. A stranger's private messages are
held, and go to the desk if they ask to join: they may be a village chief with a new phone.
"""

from datetime import timedelta

from bot.chat import clip, lines
from bot.eoc.cases import lookup
from bot.eoc.intake import filing, matching, unconfirmed
from bot.eoc.rights import DESK
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.understanding import doubt_danger
from bot.handlers.cases import text as case_text
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import on_message
from bot.handlers.intake import last_incident, reporting
from bot.handlers.intake.filing import session_of
from bot.handlers.intake.unconfirmed_cards import ring_again
from storage import rate_limits
from storage.cases import Case, Changes
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority
from storage.unconfirmed import Origin, Unconfirmed

_HELD = "held"  # the subject of a stranger's draft
_MOST_IN_AN_HOUR = 12  # messages kept from one stranger, besides cries for help
_MOST_CRIES_IN_AN_HOUR = 24


@on_message
async def from_a_stranger(turn: Turn) -> bool:
    """Leaves the message to later handlers, unless it is a cry that the join form would take for a name."""
    update = turn.update
    if turn.person.id:
        return False
    reading, owner = turn.read(update.text), update.sender or update.chat
    if await _adds_to_their_rescue(turn, owner):
        return True
    held = await _held(turn, owner)
    item = await Unconfirmed.open(turn.db, held.id) if held else None
    joining = update.private and await Draft.active(turn.db, owner)
    has_content = update.pin or update.media or update.phone or (update.text.strip() and not reading.chatter)
    if update.private:
        worth_keeping = bool(has_content and not joining and not update.text.startswith("/"))
    else:
        worth_keeping = bool(item and held and held.chat == update.chat and (update.pin or reading.address))
    if not (reading.danger or worth_keeping) or not await _within_limit(turn, owner, bool(reading.danger)):
        return False
    draft = held or await _hold(turn, owner)
    await drafts.absorb(turn, session := session_of(turn, draft), update.text)
    draft.touched_at = turn.sent_at
    if reading.danger:
        doubt_danger(session)
    await draft.save(turn.db)
    origin: Origin = "stranger" if update.private else "group"
    if not (reading.danger and await unconfirmed.put_to_the_desk(turn, draft, origin, danger=True)) and item:
        await ring_again(turn, draft)
    if reading.danger and joining:
        await turn.reply(turn.t("join.cry_passed_on"))
    return bool(reading.danger and joining)


async def _adds_to_their_rescue(turn: Turn, owner: str) -> bool:
    """Once rescuers are on their way to a stranger, they get the stranger's words. No fact changes."""
    update, told = turn.update, last_incident.told(turn, turn.update.text)
    latest = next(iter(await Draft.recent(turn.db, owner, [RELAYED.name], 1)), None)
    case = await Case.find(turn.db, latest.case_id) if latest and latest.subject == _HELD else None
    case = await lookup.survivor(turn, case) if case else None
    if not (case and case.life_at_risk and case.is_open) or update.text.startswith("/"):
        return False
    if update.private and await Draft.active(turn.db, owner):  # they are asking to join
        return False
    if told.reading.danger and (told.reading.adds_another or told.remarks.next_door):
        return False
    says_something = update.private and update.text.strip() and not told.reading.chatter
    is_news = says_something or update.pin or told.is_afterthought or told.reading.danger
    if (
        update.media
        or not is_news
        or matching.is_elsewhere(last_incident.of_case(turn, case, turn.sent_at), told)
    ):
        return False
    if not await _within_limit(turn, owner, cry=True):
        return False
    link = case_text.link_to(update.pin.latitude, update.pin.longitude) if update.pin else ""
    words = turn.t("join.stranger_adds", words=lines(clip(update.text, 500), link))
    await turn.log("case.followed_up", None, case, words=words)
    await turn.reply(turn.t("join.passed_to_the_crew"))
    return True


async def pass_on_held(context: Context, address: str) -> None:
    """When a stranger asks to join, or joins."""
    if (draft := await _held(context, address)) and draft.answers.get("in_private"):
        await unconfirmed.put_to_the_desk(context, draft, "stranger")
        for said in draft.said:
            if said.recorded_at and said.attachment_id:
                await Deadline.arm(context.db, "recording", said.attachment_id, context.now)


async def what_became_of_it(turn: Turn) -> str:
    """For the answer to a stranger."""
    if not (draft := await _held(turn, turn.update.sender or "")):
        return ""
    return turn.t("join.passed_on" if await Unconfirmed.open(turn.db, draft.id) else "join.held")


@on_message
async def danger_in_a_group(turn: Turn) -> bool:
    """Said outright, of an address or of someone new, it is a report. Otherwise it is possible danger."""
    update, told = turn.update, last_incident.told(turn, turn.update.text)
    if update.private or not turn.person.id or told.remarks.freed:
        return False
    if not told.reading.danger:
        if rescue := await _rescue_put_right(turn, told):
            await filing.follow_up(turn, turn.person, rescue, update.text, [], Changes())
        return rescue is not None
    in_the_eoc = await turn.is_eoc(update.chat)
    known = await Case.rescue_at(turn.db, told.address) if "號" in told.address else None
    if known or (in_the_eoc and DESK(turn.person, turn.township) and not told.address):
        if known and not in_the_eoc:  # there, the desk has read it already
            await filing.follow_up(turn, turn.person, known, update.text, [], Changes())
        return True
    is_a_report = told.reading.life_at_risk and (told.address or told.pin or told.remarks.introduces)
    if is_a_report and not (in_the_eoc or told.remarks.asks or told.remarks.points):
        turn.chat = update.chat
        await reporting.open_reports(turn, REPORT, update.text)
        return True
    turn.chat = update.chat
    session = await reporting.new_report(turn, REPORT)
    await drafts.absorb(turn, session, update.text)
    doubt_danger(session)
    await session.draft.save(turn.db)
    dispatches = not (in_the_eoc or told.reading.elsewhere or told.remarks.supposes)
    await unconfirmed.put_to_the_desk(turn, session.draft, "group", danger=True, dispatches=dispatches)
    if dispatches:
        await turn.tell(
            [turn.person],
            await forms.drawn(turn, session, turn.t("report.heard_in_a_group")),
            Priority.URGENT,
        )
    return True


async def _rescue_put_right(turn: Turn, told: matching.Told) -> Case | None:
    """The fresh rescue on a road that a correction names, if it gives a house number."""
    if not told.reading.corrects or "號" not in told.words:
        return None
    rescues = await Case.rescues_since(turn.db, turn.now - matching.FORGOTTEN)
    return next((case for case in rescues if matching.names_its_road(case.address_key, told)), None)


async def _held(context: Context, owner: str) -> Draft | None:
    latest = next(iter(await Draft.recent(context.db, owner, [RELAYED.name], 1)), None)
    is_fresh = latest and latest.is_open and context.now - latest.touched_at <= matching.FORGOTTEN
    return latest if latest and is_fresh and latest.subject == _HELD and not latest.case_id else None


async def _hold(turn: Turn, owner: str) -> Draft:
    """As a report taken for a caller, since whoever files it will be on the roster."""
    name = clip(turn.update.sender_name, 40) or turn.t("join.nameless")
    return await Draft(
        owner=owner,
        chat=turn.update.chat,
        form=RELAYED.name,
        subject=_HELD,
        state="parked",
        answers={"source": "chat", "caller": name, "in_private": turn.update.private},
        skipped=[field.key for field in RELAYED.fields],
        started_at=turn.sent_at,
        touched_at=turn.sent_at,
    ).add(turn.db)


async def _within_limit(turn: Turn, owner: str, cry: bool) -> bool:
    kind, most = ("stranger_alarm", _MOST_CRIES_IN_AN_HOUR) if cry else ("stranger_words", _MOST_IN_AN_HOUR)
    return await rate_limits.allows(turn.db, kind, owner, turn.now, most, timedelta(hours=1))
