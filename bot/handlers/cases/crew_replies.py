"""What a crew types about one of its cases: 收到 takes it, and anything else is progress."""

from contextlib import suppress
from datetime import timedelta

from bot.chat import Card, lines
from bot.eoc.callouts import calling
from bot.eoc.cases import corrections, holds, working
from bot.eoc.cases.deciding import Overtaken
from bot.eoc.intake.matching import may_be_one
from bot.handlers.cases import lists
from bot.handlers.cases.buttons import how_it_stands
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.reading.remarks import Remarks, read_remarks
from storage.attachments import Attachment
from storage.cases import Case, Changes, Status

_JUST_SENT = timedelta(minutes=30)


@on_message
async def takes_an_order(turn: Turn) -> bool:
    """收到 is for a waiting rescue, then for an unanswered callout, and then for a routine order."""
    update, unit = turn.update, turn.person.unit
    if not (update.private and unit and read_remarks(update.text).takes) or update.edited:
        return False
    waiting = await Case.offered_to(turn.db, unit, turn.now - _JUST_SENT)
    is_awaited = await calling.awaiting(turn, turn.person)
    return (any(case.life_at_risk for case in waiting) or not is_awaited) and await without_a_quote(turn)


@on_message
async def without_a_quote(turn: Turn) -> bool:
    """收到 takes the one order that has just come. 已到場 and the like are about the case in hand."""
    update, unit = turn.update, turn.person.unit
    if not (update.private and unit) or update.edited:
        return False
    remarks = read_remarks(update.text)
    if not (remarks.takes or remarks.arrived or remarks.needs_support or remarks.waits_for_wind):
        return False
    offered = await Case.offered_to(turn.db, unit, turn.now - _JUST_SENT)
    offered = [case for case in offered if case.life_at_risk] or offered
    taken = [] if remarks.takes else await Case.taken_by(turn.db, turn.person.id)
    taken = [case for case in taken if case.life_at_risk] or taken
    candidates, reading = taken or offered, turn.read(update.text)
    if reading.address_kind == "house":
        key = turn.township.address_key(reading.address or "")
        candidates = [case for case in candidates if may_be_one(case.address_key, key)]
    if len(candidates) == 1 and (candidates[0].life_at_risk or not reading.danger):
        if not await take_order(turn, candidates[0], remarks):
            remark = await take_news(turn, candidates[0], update.text, [], Changes())
            await turn.reply(lines(turn.t("order.noted", number=candidates[0].number), remark))
        return True
    if len(candidates) > 1 and (remarks.takes or remarks.waits_for_wind) and not reading.danger:
        await lists.show_new(turn, "assigned" if remarks.takes else "open", unit=unit, ticking=True)
        return True
    return False


async def take_order(turn: Turn, case: Case, remarks: Remarks) -> bool:
    """Says whether the words were only a crew's 收到."""
    if not (remarks.takes and turn.person.unit in case.units and case.is_open):
        return False
    try:
        await working.accept(turn, turn.person, case)
    except Overtaken:
        await turn.reply(await how_it_stands(turn, case))
    else:
        if turn.update.private:
            await turn.reply(Card("order", case.id))
    return True


async def take_news(turn: Turn, case: Case, words: str, attachments: list[int], changes: Changes) -> str:
    """Returns what was made of it, beyond a note."""
    remarks, done = read_remarks(words), []
    await corrections.correct(turn, turn.person, case, changes)
    if remarks.arrived:
        with suppress(Overtaken):
            await working.arrive(turn, turn.person, case)
            done.append(turn.t("order.arrived"))
    if remarks.waits_for_wind and holds.can_wait(case) and turn.person.unit == case.unit:
        await holds.hold(turn, turn.person, case, "wind")
        done.append(turn.t("hold.done_one", number=case.number, reason=turn.t("hold.wind")))
    if remarks.needs_support and case.status in (Status.ASSIGNED, Status.ACCEPTED):
        await Attachment.attach(turn.db, attachments, case.id, "during")
        await working.ask_for_support(turn, turn.person, case, words.strip())
        done.append(turn.t("order.support_asked"))
    else:
        await working.note_progress(turn, turn.person, case, words.strip(), attachments)
    return lines(*done)
