"""Under an order, a chief may type the village's count, or how someone on its roll is."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations, typed_words, vulnerable
from bot.eoc.intake.router import COLD
from bot.eoc.intake.situation import Awaited
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.evacuation.counts import COUNTS
from bot.handlers.evacuation.vulnerable import CHECKS, picked, roll_message
from bot.handlers.intake.awaited import answers
from bot.handlers.registers import writing
from storage.cases import Case
from storage.drafts import Draft
from storage.entries import Entry

_RECENT = 5  # of the chief's own cases


async def _order_answered(turn: Turn) -> Entry | None:
    """As a report it would be added to their last rescue, and would show a resident's name to groups."""
    update, village = turn.update, turn.person.village
    if not (village and update.private and update.text) or update.media or update.pin:
        return None
    orders = [each for each in await evacuations.still_in_force(turn) if village in each.answers["villages"]]
    draft = await Draft.active(turn.db, update.chat) if orders else None
    if not orders or (draft and draft.form != COUNTS.name and turn.sent_at - draft.touched_at <= COLD):
        return None
    is_an_answer = await _figures(turn, orders[-1], village) or await _outcomes(turn, orders[-1], village)
    return orders[-1] if is_an_answer else None


async def _is_under_an_order(turn: Turn) -> bool:
    return await _order_answered(turn) is not None


@answers(Awaited.EVACUATION, _is_under_an_order)
async def under_an_order(turn: Turn) -> bool:
    if (order := await _order_answered(turn)) and (village := turn.person.village):
        figures = await _figures(turn, order, village)
        await (_count(turn, order, village, figures) if figures else _tick_off(turn, order, village))
    return False


async def _figures(turn: Turn, order: Entry, village: str) -> dict[str, int]:
    figures, draft = (
        typed_words.counts(turn.update.text, village),
        await Draft.active(turn.db, turn.update.chat),
    )
    if not (
        figures and COUNTS.may_write(turn, await COUNTS.subject(turn, evacuations.key_of(order, village)))
    ):
        return {}
    is_counting = draft and draft.form == COUNTS.name
    return figures if is_counting or not await _may_be_of_a_rescue(turn, village, figures) else {}


async def _count(turn: Turn, order: Entry, village: str, figures: dict[str, int]) -> None:
    """A total that falls may be only the latest few, so the chief is shown it before it is sent."""
    subject = await COUNTS.subject(turn, evacuations.key_of(order, village))
    if (draft := await Draft.active(turn.db, turn.update.chat)) and draft.form == COUNTS.name:
        figures = forms.open_session(turn, draft).values | figures
        await forms.end(turn, draft, "cancelled")
    last = evacuations.latest(await evacuations.counts_under(turn.db, order)).get(village, {})
    if "evacuated" in figures and figures["evacuated"] < last.get("evacuated", 0):
        await turn.reply(turn.t("evacuation.fewer", count=last["evacuated"]))
        await writing.begin(turn, COUNTS, subject.key, figures)
    else:
        await turn.reply(await writing.add(turn, COUNTS, subject, figures))


async def _may_be_of_a_rescue(turn: Turn, village: str, figures: dict[str, int]) -> bool:
    """After they have reported two people trapped, 2人已撤離 is news for that crew."""
    if village in turn.update.text or list(figures) != ["evacuated"]:
        return False
    cases = await Case.reported_by(turn.db, turn.person.id, _RECENT)
    waiting = [case.people or 1 for case in cases if case.life_at_risk and case.is_open]
    return figures["evacuated"] <= max(waiting, default=-1)


async def _outcomes(turn: Turn, order: Entry, village: str) -> dict[str, str]:
    """By name. None if it is a cry for help that would send nobody, which is left a report."""
    people = await vulnerable.roll(turn.db, order, village)
    names = [each.entry.answers["name"] for each in people]
    said = typed_words.outcomes(turn.update.text, village, names)
    sent_for = [each.entry.answers["name"] for each in people if each.outcome == "needs_rescue"]
    unsure = [name for name in said if names.count(name) > 1]
    return {} if any(said.get(name) == "needs_rescue" for name in (*unsure, *sent_for)) else said


async def _tick_off(turn: Turn, order: Entry, village: str) -> None:
    """Of two with one name the chief must choose."""
    people, said = await vulnerable.roll(turn.db, order, village), await _outcomes(turn, order, village)
    names = [each.entry.answers["name"] for each in people]
    unsure = [name for name in said if names.count(name) > 1]
    key = evacuations.key_of(order, village)
    subject, remarks = await CHECKS.subject(turn, key), []
    for each in people:
        if (name := each.entry.answers["name"]) not in said or name in unsure or said[name] == each.outcome:
            continue
        ticked = {"household": picked(each.entry), "outcome": said[name]}
        receipt = await writing.add(turn, CHECKS, subject, ticked)
        if said[name] == "evacuated":
            remarks.append(turn.t("vulnerable.ticked", name=picked(each.entry)["name"]))
        else:
            await turn.reply(receipt)
    message = await roll_message(turn, key, 0)
    remarks += [turn.t("vulnerable.which_of_them", name=name) for name in unsure]
    message.text = lines(*remarks, message.text)
    await turn.reply(message)
