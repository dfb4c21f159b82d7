"""Whether a message goes on with the open draft, or tells of another incident.

Wrongly splitting one incident makes a duplicate, which the desk can merge. Wrongly joining two sends a
crew to the wrong place. A pause alone proves nothing: people answer slowly in a storm.
"""

import re
from datetime import timedelta

from bot.chat import Pin
from bot.flows.forms.cases import FOLLOW_UP
from bot.flows.forms.intake import RELAYED, REPORT
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.reading.sentence import Reading
from bot.township.distances import metres_between
from storage.cases import Case
from storage.categories import Category
from storage.drafts import Draft

_SAME_BREATH, _COLD, _FORGOTTEN = timedelta(minutes=2), timedelta(minutes=30), timedelta(hours=3)
_SAME_SPOT_METRES = 100
_HOUSE = re.compile(r"[路街巷].*\d號")


@on_message
async def continue_draft(turn: Turn) -> bool:
    update = turn.update
    draft = await Draft.active(turn.db, update.sender) if update.sender else None
    if not draft or not _is_meant_for(turn, draft) or await _starts_anew(turn, draft):
        return False
    if not forms.FORM_HOOKS[draft.form].may(turn.person, turn.township):
        return False
    turn.chat = update.chat
    await drafts.feed(turn, forms.open_session(turn, draft))
    return True


def _is_meant_for(turn: Turn, draft: Draft) -> bool:
    update = turn.update
    if update.edited:
        return update.private and bool(update.text) and draft.form == "report"
    if update.private or draft.chat != update.chat:
        return update.private
    says_where = "place" not in draft.answers and (draft.alarmed_at or turn.read(update.text).address)
    addressed = update.mentions_bot or update.replies_to_bot or says_where
    return bool(addressed if update.text else update.pin or update.media)


async def _starts_anew(turn: Turn, draft: Draft) -> bool:
    """Gaps are between sending times, since after an outage a whole night's messages arrive together."""
    gap, reading = turn.sent_at - draft.touched_at, turn.read(turn.update.text)
    if gap > _FORGOTTEN:
        return True
    if draft.form in (REPORT.name, RELAYED.name):
        return await _another_incident(turn, draft, reading, gap)
    if draft.form == FOLLOW_UP.name and reading.life_at_risk and reading.address:
        case = await Case.get(turn.db, int(draft.subject))
        return case.has_place and not _may_be_one(turn, case.address, reading.address)
    return reading.life_at_risk and gap > _COLD and not draft.alarmed_at


async def _another_incident(turn: Turn, draft: Draft, reading: Reading, gap: timedelta) -> bool:
    if (case := await Case.find(turn.db, draft.case_id)) and not case.is_open:
        return True
    if draft.focus == "place" or turn.update.edited or (reading.corrects and not reading.adds_another):
        return False
    if turn.update.pin:
        return _pins_elsewhere(draft, turn.update.pin, gap)
    if not (reading.life_at_risk or reading.sure):
        return False
    if reading.address and _names_elsewhere(turn, draft, reading, gap):
        return True
    if draft.alarmed_at:
        return gap > _COLD and _is_another_kind(draft, reading)
    if gap > _COLD:
        return "description" in draft.answers or draft.answers.get("category") != reading.category
    return gap > _SAME_BREATH and _is_another_kind(draft, reading) and "description" in draft.answers


def _pins_elsewhere(draft: Draft, pin: Pin, gap: timedelta) -> bool:
    """A second pin straight away corrects the first, unless a crew has already been sent there."""
    place = draft.answers.get("place", {})
    if "latitude" not in place:
        return bool(place) and gap > _COLD and not draft.alarmed_at
    far = (
        metres_between((place["latitude"], place["longitude"]), (pin.latitude, pin.longitude))
        > _SAME_SPOT_METRES
    )
    return far and (draft.case_id is not None or gap > _SAME_BREATH)


def _names_elsewhere(turn: Turn, draft: Draft, reading: Reading, gap: timedelta) -> bool:
    """A landmark may only be another way to say the same address, so it takes more evidence."""
    place, told = draft.answers.get("place", {}), "description" in draft.answers
    known, named = "" if place.get("vague") else place.get("address", ""), reading.address or ""
    if not (known or "latitude" in place):
        return False
    if reading.adds_another and told:
        return True
    if _may_be_one(turn, known, named):
        return False
    if all(_HOUSE.search(turn.township.address_key(each)) for each in (known, named)):
        return told or reading.life_at_risk
    if _is_another_kind(draft, reading):
        return told and (bool(known) or gap > _SAME_BREATH)
    return reading.life_at_risk and told and gap > _SAME_BREATH


def _is_another_kind(draft: Draft, reading: Reading) -> bool:
    """Trapped people may be a case's worst part, and water a rescue's cause."""
    if reading.life_at_risk or (draft.alarmed_at and reading.category == Category.FLOOD):
        return False
    return draft.answers.get("category") not in (None, reading.category)


def _may_be_one(turn: Turn, one: str, other: str) -> bool:
    """As 中山路 and 中山路12號 may."""
    shorter, longer = sorted((turn.township.address_key(each) or each for each in (one, other)), key=len)
    return bool(shorter) and shorter in longer
