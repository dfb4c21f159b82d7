"""隔壁22號也是: a new report that leans on the sender's last one for its road, or for what happened."""

import re

from bot.eoc.intake.matching import COLD, Told, may_be_one
from bot.flows.forms.intake import REPORT
from bot.handlers.core import drafts
from bot.handlers.core.context import Turn
from bot.handlers.intake import reporting
from bot.handlers.intake.last_incident import Last
from bot.reading.places.addresses import road_of

_NUMBER = re.compile(r"(?:^|隔壁|對面|旁邊|還有)的? ?(\d+(?:[之-]\d+)?號)")


async def takes(turn: Turn, last: Last, told: Told, text: str) -> bool:
    """After a rescue, "there too" is possible danger."""
    earlier, remarks = last.earlier, told.remarks
    house = _house(last, told)
    is_the_same_trouble = remarks.ditto and not told.tells_of_incident and earlier.gap <= COLD
    is_a_neighbour = remarks.next_door and told.tells_of_incident and not told.address
    if not (house and (is_the_same_trouble or is_a_neighbour)) or told.is_afterthought or last.is_crew:
        return False
    if may_be_one(earlier.address, turn.township.address_key(house)):
        return False
    session = await reporting.new_report(turn, REPORT)
    session.guess("place", {"address": house})
    if is_the_same_trouble and earlier.rescue:
        session.answers["maybe_danger"] = True
    elif is_the_same_trouble:
        session.guess("category", earlier.category)
    await drafts.feed(turn, session, text)
    return True


def _house(last: Last, told: Told) -> str:
    """As written, or a bare number on the road of their last report."""
    if told.reading.address and road_of(told.reading.address):
        return told.reading.address
    answers = last.draft.answers if last.draft else {}
    road = road_of(last.case.address if last.case else answers.get("place", {}).get("address", ""))
    found = _NUMBER.search(told.words)
    return road + found[1] if found and road else ""
