"""Under an order, a chief may type the village's count, or how someone on its roll is."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations, typed_words, vulnerable
from bot.eoc.intake import matching
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.handlers.evacuation.counts import COUNTS
from bot.handlers.evacuation.vulnerable import CHECKS, picked, roll_message
from bot.handlers.registers import writing
from storage.cases import Case
from storage.drafts import Draft
from storage.entries import Entry

_RECENT = 5  # of the chief's own cases


@on_message
async def under_an_order(turn: Turn) -> bool:
    """As a report it would be added to their last rescue, and would show a resident's name to groups."""
    update, village = turn.update, turn.person.village
    if not (village and update.private and update.text) or update.media or update.pin or update.edited:
        return False
    orders = [each for each in await evacuations.still_in_force(turn) if village in each.answers["villages"]]
    if not orders:
        return False
    draft = await Draft.active(turn.db, update.sender or "")
    if draft and draft.form != COUNTS.name and _is_being_filled_in(turn, draft):
        return False
    return await _count(turn, orders[-1], village, draft) or await _tick_off(turn, orders[-1], village)


def _is_being_filled_in(turn: Turn, draft: Draft) -> bool:
    return draft.passed is None and turn.sent_at - draft.touched_at <= matching.COLD


async def _count(turn: Turn, order: Entry, village: str, draft: Draft | None) -> bool:
    """A total that falls may be only the latest few, so the chief is shown it before it is sent."""
    if not (figures := typed_words.counts(turn.update.text, village)):
        return False
    subject = await COUNTS.subject(turn, evacuations.key_of(order, village))
    is_counting = draft is not None and draft.form == COUNTS.name
    if not COUNTS.may_write(turn, subject):
        return False
    if not is_counting and await _may_be_of_a_rescue(turn, village, figures):
        return False
    if draft and is_counting:
        figures = forms.open_session(turn, draft).values | figures
        await forms.end(turn, draft, "cancelled")
    last = evacuations.latest(await evacuations.counts_under(turn.db, order)).get(village, {})
    if "evacuated" in figures and figures["evacuated"] < last.get("evacuated", 0):
        await turn.reply(turn.t("evacuation.fewer", count=last["evacuated"]))
        await writing.begin(turn, COUNTS, subject.key, figures)
    else:
        await turn.reply(await writing.add(turn, COUNTS, subject, figures))
    return True


async def _may_be_of_a_rescue(turn: Turn, village: str, figures: dict[str, int]) -> bool:
    """After they have reported two people trapped, 2人已撤離 is news for that crew."""
    if village in turn.update.text or list(figures) != ["evacuated"]:
        return False
    cases = await Case.reported_by(turn.db, turn.person.id, _RECENT)
    waiting = [case.people or 1 for case in cases if case.life_at_risk and case.is_open]
    return figures["evacuated"] <= max(waiting, default=-1)


async def _tick_off(turn: Turn, order: Entry, village: str) -> bool:
    """Of two with one name the chief must choose. A cry for help that would send nobody is left a report."""
    people = await vulnerable.roll(turn.db, order, village)
    names = [each.entry.answers["name"] for each in people]
    said = typed_words.outcomes(turn.update.text, village, names)
    unsure = [name for name in said if names.count(name) > 1]
    sent_for = [each.entry.answers["name"] for each in people if each.outcome == "needs_rescue"]
    if not said or any(said.get(name) == "needs_rescue" for name in (*unsure, *sent_for)):
        return False
    key = evacuations.key_of(order, village)
    subject, remarks = await CHECKS.subject(turn, key), []
    for each in people:
        if (name := each.entry.answers["name"]) not in said or name in unsure or said[name] == each.outcome:
            continue
        answers = {"household": picked(each.entry), "outcome": said[name]}
        receipt = await writing.add(turn, CHECKS, subject, answers)
        if said[name] == "evacuated":
            remarks.append(turn.t("vulnerable.ticked", name=picked(each.entry)["name"]))
        else:
            await turn.reply(receipt)
    message = await roll_message(turn, key, 0)
    remarks += [turn.t("vulnerable.which_of_them", name=name) for name in unsure]
    message.text = lines(*remarks, message.text)
    await turn.reply(message)
    return True
