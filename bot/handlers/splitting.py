"""Whether a message goes on with the open draft, or tells of another incident.

Wrongly splitting one incident makes a duplicate, which the desk can merge. Wrongly joining two sends a
crew to the wrong place. So in doubt this splits.
"""

from datetime import timedelta

from bot.flows.forms.casework import FOLLOW_UP
from bot.flows.forms.report import RELAYED, REPORT
from bot.handlers.scene import Turn
from bot.reading.sentence import Reading
from storage.cases import Case
from storage.drafts import Draft

_FORGOTTEN = timedelta(hours=3)
_COLD = timedelta(minutes=15)


async def starts_anew(turn: Turn, draft: Draft) -> bool:
    """Gaps are between sending times, since after an outage a whole night's messages arrive together."""
    gap, reading = turn.sent_at - draft.touched_at, turn.read(turn.update.text)
    if gap > _FORGOTTEN:
        return True
    if draft.form in (REPORT.name, RELAYED.name):
        return await _another_incident(turn, draft, reading, gap)
    if draft.form == FOLLOW_UP.name and reading.life_at_risk and reading.address:
        case = await Case.get(turn.db, int(draft.subject))
        return case.has_place and not _same_address(turn, case.address, reading.address)
    return reading.life_at_risk and gap > _COLD and not draft.alarmed_at


async def _another_incident(turn: Turn, draft: Draft, reading: Reading, gap: timedelta) -> bool:
    answers, case = draft.answers, await Case.find(turn.db, draft.case_id)
    place = answers.get("place", {})
    if case and (not case.is_open or (place and gap > _COLD)):
        return True
    if draft.focus or turn.update.edited or reading.corrects:
        return False
    idle = gap > turn.township.config.deadlines.limit("draft_nudge", rescue=False)
    if turn.update.pin:
        return bool("latitude" in place if case else place and idle)
    if reading.life_at_risk:
        known = "" if place.get("vague") else place.get("address", "")
        elsewhere = known and reading.address and not _same_address(turn, known, reading.address)
        return bool(elsewhere and "description" in answers) or (gap > _COLD and not draft.alarmed_at)
    if not (reading.sure and idle) or draft.alarmed_at:
        return False
    if "category" not in answers:
        return gap > _COLD
    return "description" in answers or answers["category"] != reading.category


def _same_address(turn: Turn, one: str, other: str) -> bool:
    """中山路 and 中山路12號 may be one place."""
    shorter, longer = sorted((turn.township.address_key(each) or each for each in (one, other)), key=len)
    return bool(shorter) and shorter in longer
