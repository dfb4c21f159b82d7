"""What comes in by SMS. A sender can be forged, so a text can answer an alarm or report, and nothing else."""

from datetime import timedelta

from bot.chat import CASE_NUMBER, Message
from bot.eoc.cases import working
from bot.eoc.intake import matching
from bot.flows.forms.intake import REPORT
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.handlers.intake import follow_ups, last_incident, overheard, reporting, routing
from bot.handlers.sms import answers
from bot.reading.reports.remarks import read_remarks
from storage import rate_limits
from storage.cases import Case, Status
from storage.drafts import Draft
from storage.people import Role

_MOST_REPLIES_A_DAY = 20  # to one number, which may be forged, or a machine that answers back


@on_message
async def by_sms(turn: Turn) -> bool:
    """Takes every text, so that no later handler sees one."""
    if not turn.update.forgeable:
        return False
    if turn.person.id:
        await _from_the_roster(turn)
    else:
        await overheard.from_a_stranger(turn)
    return True


async def _from_the_roster(turn: Turn) -> None:
    text, answer = turn.update.text, answers.read_answer(turn.update.text)
    said = await answers.take(turn, answer) if answer else None
    if said and answer and not answer.has_more:
        await _reply(turn, said)
    elif await _is_a_crews_note(turn):
        await _reply(turn, said or turn.t("sms.passed_on"))
    elif text.strip():
        await _report(_as_a_reporter(turn))
        if said or not (turn.read(text).chatter or read_remarks(text).confirms):
            await _reply(turn, (said or "") + await _receipt(turn))


async def _is_a_crews_note(turn: Turn) -> bool:
    """Notes it on their case, and changes no fact. Danger that may be new is a report."""
    text = turn.update.text
    case, reading = await _case_meant(turn), turn.read(text)
    if not (case and case.is_open and turn.person.unit in case.units):
        return False
    if reading.danger and (reading.address or not case.life_at_risk):
        return False
    if read_remarks(text).needs_support and case.status in (Status.ASSIGNED, Status.ACCEPTED):
        await working.ask_for_support(turn, turn.person, case, text)
    else:
        await working.note_progress(turn, turn.person, case, text, [])
    return True


async def _case_meant(turn: Turn) -> Case | None:
    """The one that it names; or the one rescue in their hands, if it tells of nothing else."""
    text = turn.update.text
    if numbers := set(CASE_NUMBER.findall(text)):
        return await Case.numbered(turn.db, *map(int, numbers.pop())) if len(numbers) == 1 else None
    reading, remarks = turn.read(text), read_remarks(text)
    of_the_work = remarks.arrived or remarks.needs_support or remarks.done or remarks.freed
    if reading.address or reading.chatter or not text.strip():
        return None
    if (reading.danger or reading.sure) and not of_the_work:
        return None
    rescues = [case for case in await Case.taken_by(turn.db, turn.person.id) if case.life_at_risk]
    return rescues[0] if len(rescues) == 1 else None


def _as_a_reporter(turn: Turn) -> Turn:
    """With no more rights than a village's reporter, whoever the number belongs to."""
    return Turn(turn, turn.update, turn.person.model_copy(update={"role": Role.REPORTER, "unit": None}))


async def _report(turn: Turn) -> None:
    """The ordinary intake, but for 取消, which a person must confirm."""
    text = turn.update.text
    if not read_remarks(text).withdraws:
        if not (await routing.names_its_case(turn) or await _goes_on_from_the_chat(turn)):
            await routing.receive(turn)
        return
    last = await last_incident.of(turn, last_incident.told(turn, text))
    if last and last.case and last.case.is_open:
        await turn.log("case.withdrawn", turn.person, last.case, words=text)
    elif last and last.draft:
        await drafts.feed(turn, forms.open_session(turn, last.draft))
    else:
        await reporting.open_reports(turn, REPORT, text)


async def _goes_on_from_the_chat(turn: Turn) -> bool:
    """They reported in the chat, and then their data failed. The intake sees only what this number sent."""
    text, cases = turn.update.text, await Case.reported_by(turn.db, turn.person.id, 1)
    told = last_incident.told(turn, text)
    if not (cases and cases[0].is_open) or told.reading.chatter or len(turn.township.reader.split(text)) > 1:
        return False
    earlier = last_incident.of_case(turn, cases[0], cases[0].received_at)
    texted = await last_incident.of(turn, told)
    if texted and (texted.case == cases[0] or texted.earlier.gap <= earlier.gap):
        return False
    if matching.relation(earlier, told) is not matching.Relation.SAME:
        return False
    await follow_ups.take(turn, cases[0], text)
    return True


async def _receipt(turn: Turn) -> str:
    """Says nothing of any case. The chat's answers, which may, are never sent as texts."""
    draft, t = await Draft.active(turn.db, turn.chat), turn.t
    placeless = draft and "place" not in draft.answers and ("category" in draft.answers or draft.alarmed_at)
    return "".join(
        [
            t("sms.passed_on"),
            t("sms.where") if placeless else "",
            t("sms.call_119") if turn.read(turn.update.text).danger else "",
        ]
    )


async def _reply(turn: Turn, text: str) -> None:
    if await rate_limits.allows(
        turn.db, "sms_reply", turn.chat, turn.now, _MOST_REPLIES_A_DAY, timedelta(days=1)
    ):
        await turn.reply(Message(text=text, for_sms=True, drill=False))
