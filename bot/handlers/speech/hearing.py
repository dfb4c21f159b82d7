"""A transcript joins the draft or case that holds its recording. It may be misheard, so it only ever adds."""

from bot import limits
from bot.chat import Card, Message, lines, shortened
from bot.eoc.cases import corrections, lookup, working
from bot.eoc.intake import filing as rules
from bot.eoc.intake import matching, unconfirmed
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.reports import place_of
from bot.flows.session import FormSession
from bot.flows.understanding import doubt_danger
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.intake import filing, last_incident, receipts
from bot.handlers.intake.follow_ups import REPORT_FORMS
from bot.handlers.intake.unconfirmed_cards import ring_again
from bot.reading.reports.remarks import read_remarks
from storage.attachments import Attachment
from storage.cases import Case, Changes
from storage.deadlines import Deadline
from storage.drafts import Draft, Said
from storage.outbox import Priority
from storage.unconfirmed import Origin

_FILLS_A_GAP = ("category", "maybe", "cause", "place", "village", "caller", "caller_phone")
_ONLY_RISES = ("people", "depth_cm")
_MOST_INCIDENTS = 5  # in one recording; the rest stay together
_LONGEST_DESCRIPTION = 3 * limits.TEXT_CHARACTERS


async def take(context: Context, recording: Attachment, words: str) -> None:
    draft = await Draft.holding(context.db, recording.sender, "attachment_id", recording.id)
    if not draft or (draft.state == "cancelled" and not draft.case_id):
        return
    said = next(each for each in draft.said if each.attachment_id == recording.id)
    caption, said.text = said.text, lines(said.text, _marked(context, words))
    await draft.save(context.db)
    turn = await context.turn_for(draft.owner)
    if not turn.person.id:
        await _of_a_stranger(turn, draft, recording, words)
        return
    pieces = turn.township.reader.split(words) or [words]
    pieces[_MOST_INCIDENTS - 1 :] = filter(None, [" ".join(pieces[_MOST_INCIDENTS - 1 :])])
    first, *others = pieces
    case = await Case.find(turn.db, recording.case_id or draft.case_id)
    case = await lookup.survivor(turn, case) if case else None
    is_being_told = draft.form in REPORT_FORMS and draft.is_open
    if draft.form in REPORT_FORMS and await _is_another_incident(turn, draft, first):
        if not caption:
            await _take_out(turn, draft, said, recording)
        await _begin_a_report(turn, first, None if caption else said)
    elif is_being_told and (not case or (case.is_open and case.id == draft.case_id)):
        await _add_to_a_report(turn, filing.session_of(turn, draft), first)
    elif case:
        await _add_to_a_case(turn, case, first)
    else:
        await _ask_the_desk(turn, first, "report" if draft.form in REPORT_FORMS else "form")
        await _answer(turn, Message(text=_what_was_heard(turn, first)))
    for piece in others:
        await _begin_a_report(turn, piece)
    await turn.refresh(Card("unconfirmed", draft.id))


def _add_heard(session: FormSession, heard: FormSession) -> None:
    """It fills gaps, and raises danger and figures. Whatever else a person has stated stands."""
    answers, new = session.answers, heard.answers
    was_placed, was_at_risk = "place" in answers, session.life_at_risk
    told = lines(answers.get("description"), heard.draft.words)
    answers["description"] = shortened(told, _LONGEST_DESCRIPTION)
    for key in _FILLS_A_GAP:
        if not answers.get(key) and new.get(key):
            answers.pop(key, None)
            session.guess(key, new[key])
    place, address = answers.get("place", {}), new.get("place", {}).get("address")
    if address and not (place.get("address") or place.get("outside")):  # beside a pin, which still decides
        place["address"] = address
    for key in _ONLY_RISES:
        if new.get(key, 0) > answers.get(key, 0):
            answers[key] = new[key]
    if new.get("maybe_danger") and not was_at_risk:
        answers.pop("life_at_risk", None)
        answers["maybe_danger"] = True
        session.guess("life_at_risk", heard.life_at_risk or None)
    if new.get("elsewhere") and not (was_placed or was_at_risk):
        answers["elsewhere"] = True
    answers["no_incident"] = bool(answers.get("no_incident")) and not new.get("category")


def _heard(turn: Turn, words: str, form: str = REPORT.name) -> FormSession:
    """The ordinary reading of the words, in a draft that is not stored."""
    said = [Said(message_id="", text=_marked(turn, words))]
    draft = Draft(
        owner=turn.chat, chat=turn.chat, form=form, said=said, started_at=turn.now, touched_at=turn.now
    )
    session = filing.session_of(turn, draft)
    session.take_text(words)
    session.answers["description"] = draft.words
    if session.life_at_risk:
        session.answers["maybe_danger"] = True  # so that this one answer stands for danger of either level
    return session


async def _is_another_incident(turn: Turn, draft: Draft, words: str) -> bool:
    """The recording joined their last incident unheard. Its words may show that it is a new one."""
    earlier, told = (await last_incident.of_draft(turn, draft)).earlier, last_incident.told(turn, words)
    if not told.tells_of_incident or not (earlier.filed or earlier.described or earlier.address):
        return False
    relation = matching.relation(earlier, told)
    is_unsure = relation is matching.Relation.UNSURE and bool(told.address) and not earlier.rescue
    return relation is matching.Relation.NEW or is_unsure or matching.is_elsewhere(earlier, told)


async def _take_out(turn: Turn, draft: Draft, said: Said, recording: Attachment) -> None:
    """A recording belongs with the incident that it tells of, whose crew must hear it."""
    draft.said.remove(said)
    for answers in filter(None, [draft.answers, draft.passed]):
        if others := [each for each in answers.pop("photos", []) if each != recording.id]:
            answers["photos"] = others
    await draft.save(turn.db)
    recording.case_id = None
    await recording.save(turn.db)


async def _begin_a_report(turn: Turn, words: str, recorded: Said | None = None) -> None:
    session = _heard(turn, words)
    if recorded:
        session.draft.said = [recorded.model_copy(update={"text": session.draft.words})]
        session.answers["photos"] = [recorded.attachment_id]
    await _go_on(turn, await _stored(turn, session), words)


async def _add_to_a_report(turn: Turn, session: FormSession, words: str) -> None:
    before, heard = session.snapshot(), _heard(turn, words, session.form.name)
    if session.life_at_risk and read_remarks(words).freed:
        heard.answers.pop("people", None)
    _add_heard(session, heard)
    session.remember(before)
    await _go_on(turn, session, words)


async def _go_on(turn: Turn, session: FormSession, words: str) -> None:
    """As after a typed message, except that whichever draft they are now typing into stays the active one."""
    draft = session.draft
    draft.alarmed_at = (draft.alarmed_at or turn.now) if session.life_at_risk else None
    if changed := forms.FORM_HOOKS[draft.form].changed:
        await changed(turn, session)
    await draft.save(turn.db)
    await forms.watch(turn, session)
    await _answer(turn, await forms.drawn(turn, session, _what_was_heard(turn, words)), draft.chat)


async def _add_to_a_case(turn: Turn, case: Case, words: str) -> None:
    """Only the desk reopens a case on a machine's word, or makes a rescue of a crew's note."""
    heard, freed, changes = _heard(turn, words), read_remarks(words).freed, Changes()
    is_crew = turn.person.unit in case.units and turn.person.id != case.reporter_id
    if case.is_open and not (freed or is_crew) and await corrections.may_correct(turn, turn.person, case):
        changes.life_at_risk = heard.life_at_risk or None
        changes.place = None if case.has_place else place_of(heard) or None
        for key in _ONLY_RISES:
            if heard.answers.get(key, 0) > (getattr(case, key) or 0):
                setattr(changes, key, heard.answers[key])
    if is_crew:
        await working.note_progress(turn, turn.person, case, heard.draft.words, [])
        message = Message(title=turn.t("report.added", number=case.number), drill=case.drill)
    else:
        case = await rules.follow_up(turn, turn.person, case, heard.draft.words, [], changes)
        message = await receipts.receipt(turn, case, "report.added")
    if not (case.life_at_risk and case.is_open):  # even if someone is freed, another may not be
        await _ask_the_desk(turn, words, "report", case)
    message.text = lines(_what_was_heard(turn, words), message.text)
    await _answer(turn, message)


async def _ask_the_desk(turn: Turn, words: str, origin: Origin, case: Case | None = None) -> None:
    """If the words tell of danger."""
    session = _heard(turn, words)
    if session.answers.get("maybe_danger"):
        doubt_danger(session)
        session.draft.case_id, session.draft.state = (case.id, "submitted") if case else (None, "parked")
        draft = (await _stored(turn, session)).draft
        await unconfirmed.put_to_the_desk(
            turn, draft, origin, danger=True, dispatches=bool(case and case.is_open)
        )


async def _of_a_stranger(turn: Turn, draft: Draft, recording: Attachment, words: str) -> None:
    """As with what they type: danger goes to the desk, here with the recording, and the rest is held."""
    heard = _heard(turn, words, RELAYED.name)
    if not (draft.is_open and draft.form in REPORT_FORMS and not draft.case_id):
        await _ask_the_desk(turn, words, "stranger")
        return
    _add_heard(session := filing.session_of(turn, draft), heard)
    if danger := bool(heard.answers.get("maybe_danger")):
        doubt_danger(session)
    await draft.save(turn.db)
    if danger and await unconfirmed.put_to_the_desk(turn, draft, "stranger", danger=True):
        await Deadline.arm(turn.db, "recording", recording.id, turn.now)
    else:
        await ring_again(turn, draft)


async def _stored(turn: Turn, session: FormSession) -> FormSession:
    draft = session.draft
    draft.state = "parked" if draft.state == "active" else draft.state
    session.guess("real", False if not draft.case_id and await turn.in_drill() else None)
    await draft.add(turn.db)
    return session


async def _answer(turn: Turn, message: Message, chat: str = "") -> None:
    await turn.send(chat or turn.chat, message, Priority.REPLY if message.urgent else Priority.CARD)


def _marked(context: Context, words: str) -> str:
    return context.t("speech.marked", words=words)


def _what_was_heard(context: Context, words: str) -> str:
    return context.t("speech.heard", words=shortened(words, 500))
