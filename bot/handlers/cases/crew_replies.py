"""What a crew types about one of its cases: 收到 takes it, and anything else is progress."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from bot.chat import Card, Message, lines, press
from bot.eoc.callouts import calling
from bot.eoc.cases import corrections, holds, working
from bot.eoc.cases.deciding import Overtaken
from bot.eoc.intake.matching import may_be_one
from bot.handlers.cases import lists
from bot.handlers.cases.buttons import how_it_stands
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.reading.folding import fold
from bot.reading.reports.remarks import Remarks, read_remarks
from bot.reading.reports.sentence import Reading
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
    """收到 takes the one order that has just come. 已到場, 鋸好了 and the like are about the case in hand."""
    update, unit = turn.update, turn.person.unit
    if not (update.private and unit) or update.edited or update.media:
        return False
    remarks, reading = read_remarks(update.text), turn.read(update.text)
    of_the_work = (
        remarks.arrived or remarks.needs_support or remarks.waits_for_wind or remarks.done or remarks.refuses
    )
    if remarks.going and reading.address and not reading.sure:
        remarks = replace(remarks, takes=True)
    if not (remarks.takes or of_the_work or remarks.points or remarks.not_done):
        return False
    candidates = await _candidates(turn, unit, remarks, reading)
    if len(candidates) == 1 and (candidates[0].life_at_risk or not reading.danger):
        case = candidates[0]
        if not await take_order(turn, case, remarks):
            remark = await take_news(turn, case, update.text, [], Changes())
            back = press(turn.t("order.button.back"), "order", case.id)
            await turn.reply(
                Message(
                    text=lines(turn.t("order.noted", number=case.number), remark),
                    buttons=[[back]],
                    drill=case.drill,
                )
            )
        return True
    if (
        len(candidates) > 1
        and (remarks.takes or remarks.waits_for_wind or remarks.done)
        and not reading.danger
    ):
        await lists.show_new(turn, "assigned" if remarks.takes else "open", unit=unit, ticking=True)
        return True
    return False


async def _candidates(turn: Turn, unit: str, remarks: Remarks, reading: Reading) -> list[Case]:
    """The unit's cases at the place named; or else those in their hands, or just offered, rescues first."""
    if remarks.not_done and not (reading.address or remarks.needs_support or remarks.waits_for_wind):
        return (await Case.finished_by(turn.db, turn.person.id, turn.now - _JUST_SENT))[:1]
    if reading.corrects:
        return []
    if reading.address_kind in ("house", "road"):
        key = turn.township.address_key(reading.address or "") or fold(reading.address or "")
        return [
            case for case in await Case.open_for_unit(turn.db, unit, 500) if may_be_one(case.address_key, key)
        ]
    if remarks.points and not (remarks.done or remarks.needs_support or remarks.waits_for_wind):
        return []
    taken = [] if remarks.takes else await Case.taken_by(turn.db, turn.person.id)
    cases = taken or await Case.offered_to(turn.db, unit, turn.now - _JUST_SENT)
    return [case for case in cases if case.life_at_risk] or cases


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
    """Returns what was made of it, beyond a note. Only a press ends a rescue."""
    remarks, done = read_remarks(words), []
    if remarks.real and case.drill:
        changes.drill = False
    await corrections.correct(turn, turn.person, case, changes)
    if remarks.waits_for_wind and case.life_at_risk and case.is_open:
        done.append(turn.t("bulk.not_a_rescue.hold", number=case.number))
    if remarks.not_done and case.status == Status.DONE:
        with suppress(Overtaken):
            await working.take_again(turn, turn.person, case)
            done.append(turn.t("order.taken_again", count=1))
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
    elif remarks.done and _may_end(turn, case) and not case.life_at_risk:
        await working.finish(turn, turn.person, case, words.strip(), attachments)
        done.append(turn.t("order.finished", number=case.number))
    else:
        await working.note_progress(turn, turn.person, case, words.strip(), attachments)
    if remarks.refuses and _may_end(turn, case) and not (remarks.needs_support or remarks.waits_for_wind):
        with suppress(Overtaken):
            for_the_unit = await working.decline(turn, turn.person, case)
            done.append(turn.t("order.declined" if for_the_unit else "order.excused", number=case.number))
    if remarks.done and case.life_at_risk and case.is_open:
        done.append(turn.t("order.press_finish"))
    return lines(*done)


def _may_end(turn: Turn, case: Case) -> bool:
    return case.status in (Status.ASSIGNED, Status.ACCEPTED) and turn.person.unit == case.unit
