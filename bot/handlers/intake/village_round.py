"""A chief who answers the village round with news has made a report, and has answered."""

from bot.eoc.schedules import obligations
from bot.flows.forms.intake import REPORT
from bot.flows.forms.schedules import VILLAGE_STATUS
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.handlers.intake import reporting
from bot.handlers.schedules import chiefs, filing
from storage.categories import Category
from storage.drafts import Draft
from storage.owed import Owed

_TROUBLES = {Category.FLOOD: "flood", Category.ROAD: "road", Category.LANDSLIDE: "road"}


@on_message
async def news_answers_the_round(turn: Turn) -> bool:
    """With the round's form open, only possible danger, or news with an address, leaves it."""
    update, village = turn.update, turn.person.village
    if not (village and update.private and update.text) or update.edited:
        return False
    reading, draft = turn.read(update.text), await Draft.active(turn.db, update.chat)
    in_the_form = draft is not None and draft.form == VILLAGE_STATUS.name
    is_an_incident = reading.sure or (reading.category and reading.address_kind == "house")
    is_news = reading.danger == "possible" or (is_an_incident and (reading.address or not in_the_form))
    if not is_news and not (reading.all_clear and not draft):
        return False
    asked = [each for each in await Owed.still_open(turn.db) if each.form == VILLAGE_STATUS.name]
    if not (owed := next((each for each in asked if each.is_awaited and each.subject == village), None)):
        return False
    if reading.all_clear:
        more = {} if chiefs.says_all_safe(turn) else {"notes": update.text}
        await filing.hand_in(turn, owed, {"life_at_risk": False} | more)
        return True
    trouble = _TROUBLES.get(reading.category) if reading.category else None
    so_far = draft.answers if draft and in_the_form else {}
    answers = ({"troubles": [trouble]} if trouble else {}) | so_far | {"life_at_risk": reading.life_at_risk}
    notes = "\n".join(filter(None, [so_far.get("notes"), update.text]))
    await obligations.submit(turn, turn.person, owed, answers | {"notes": notes})
    if draft and in_the_form and not draft.alarmed_at:
        await forms.end(turn, draft, "cancelled")
        await reporting.open_reports(turn, REPORT, update.text)
        return True
    return False
