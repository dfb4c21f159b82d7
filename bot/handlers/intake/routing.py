"""Where a message from someone on the roster goes: to a case, to an open draft, or into a new report."""

from bot.chat import CASE_NUMBER, Message, lines, room_of
from bot.eoc.cases import duplicates, lookup
from bot.eoc.cases.access import check_may_see, may_see
from bot.eoc.intake import matching
from bot.eoc.intake.matching import Relation, Told
from bot.eoc.rights import DESK
from bot.flows.choices import Choice
from bot.flows.fields import Number, Place, Text
from bot.flows.forms.cases import FINISH, FOLLOW_UP, PROGRESS
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.cards import number_buttons
from bot.handlers.core import drafts, forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command, on_message
from bot.handlers.intake import follow_ups, last_incident, next_house, reporting, same_place
from bot.handlers.intake.follow_ups import REPORT_FORMS
from bot.handlers.intake.last_incident import Last
from bot.problem import Problem
from bot.reading.reports.replies import read_reply
from storage import case_messages
from storage.cases import Case
from storage.drafts import Draft

_ABOUT_A_CASE = (FOLLOW_UP.name, PROGRESS.name, FINISH.name)
_RECENT = 9


@command("followup", section="report", order=2)
async def choose_follow_up(turn: Turn, words: str = "") -> None:
    """With a number, that case. With only words, they are about whatever the sender last told of."""
    number, news = [*words.split(maxsplit=1), "", ""][:2]
    if lookup.is_number(number):
        case = await lookup.case_numbered(turn, number)
        await check_may_see(turn, turn.person, case)
        await (_follow(turn, case, news, opens_form=True) if news else follow_ups.start_follow_up(turn, case))
    elif words:
        await _receive(turn, words)
    elif cases := await Case.reported_by(turn.db, turn.person.id, _RECENT):
        text = lines(*(case_text.one_line(turn, case) for case in cases))
        buttons = number_buttons(cases, "follow_up")
        await turn.reply(Message(title=turn.t("report.which_to_follow"), text=text, buttons=buttons))
    else:
        raise Problem("list.none.mine")


@on_message
async def names_its_case(turn: Turn) -> bool:
    """By a quote, or by its number."""
    update = turn.update
    if not turn.person.id or update.edited:
        return False
    quoted = (
        await case_messages.case_of(turn.db, room_of(update.chat), update.quotes) if update.quotes else None
    )
    numbers = set(CASE_NUMBER.findall(update.text))
    named = await Case.numbered(turn.db, *map(int, numbers.pop())) if len(numbers) == 1 else None
    case, draft = named or quoted, await Draft.active(turn.db, update.sender or "")
    if (
        not case
        or not await may_see(turn, turn.person, case)
        or (draft and _is_for_the_draft(turn, draft, case, bool(named)))
    ):
        return False
    if not (quoted or is_for_the_bot(turn) or turn.read(update.text).danger):
        return False
    turn.chat = update.chat
    await _takes_it_out_of_the_merge(turn, case, last_incident.told(turn, update.text))
    await _follow(turn, case, update.text)
    return True


@on_message
async def continue_draft(turn: Turn) -> bool:
    """An open form takes the message, unless it tells of something else."""
    update = turn.update
    draft = await Draft.active(turn.db, update.sender) if update.sender and not update.edited else None
    if not draft or not forms.FORM_HOOKS[draft.form].may(turn.person, turn.township):
        return False
    if draft.form in REPORT_FORMS:
        reply = read_reply(update.text)
        answers_something_else = draft.passed is not None and reply.says and not reply.has_more
        return not answers_something_else and await receive(turn)
    if not update.private or turn.sent_at - draft.touched_at > matching.FORGOTTEN:
        return False
    session, told = forms.open_session(turn, draft), last_incident.told(turn, update.text)
    if told.remarks.confirms and not session.missing and (draft.form in _ABOUT_A_CASE or not session.asking):
        await drafts.typed_move(turn, "send")
    elif draft.form == FOLLOW_UP.name and not session.values:
        return await _continue_follow_up(turn, draft, told)
    elif turn.person.id and await _is_a_new_report(turn, session, told):
        await reporting.open_reports(turn, REPORT, update.text)
    else:
        await drafts.feed(turn, session)
    return True


@on_message
async def receive(turn: Turn) -> bool:
    """Whatever is said to the bot, short of a greeting."""
    update = turn.update
    if not turn.person.id or update.edited:
        return False
    if not (is_for_the_bot(turn) or await _goes_on_in_a_group(turn)):
        return False
    turn.chat = update.chat
    await _receive(turn, update.text)
    return True


def is_for_the_bot(turn: Turn) -> bool:
    return turn.update.private or turn.update.mentions_bot


async def _receive(turn: Turn, text: str) -> None:
    update, told = turn.update, last_incident.told(turn, text)
    last = await last_incident.of(turn, told)
    has_media = bool(update.pin or update.phone or (update.media and update.media.kind != "file"))
    says_nothing = not has_media and (not text.strip() or told.reading.chatter or told.remarks.confirms)
    if says_nothing and await _answer_small_talk(turn, last, told):
        return
    if last and await next_house.takes(turn, last, told, text):
        return
    if last and last.merged and await _takes_it_out_of_the_merge(turn, last.merged, told):
        last = await last_incident.of(turn, told)
    several = len(turn.township.reader.split(text)) > 1
    relation = matching.relation(last.earlier, told) if last and not several else Relation.NEW
    if last and last.draft and not several and _answers_its_question(turn, last.draft, told):
        relation = Relation.SAME
    if last and relation is Relation.SAME:
        await _go_on(turn, last, text, told)
    elif turn.not_a_command and told.remarks.withdraws:
        raise turn.not_a_command
    else:
        await _begin(turn, last, text, unsure=relation is Relation.UNSURE)


async def _begin(turn: Turn, last: Last | None, text: str, *, unsure: bool) -> None:
    """The crew of a rescue hears at once of what may be about it, and may be not."""
    if last and unsure and last.case and last.earlier.rescue and last.case.is_open and not last.is_crew:
        pin = turn.update.pin
        words = lines(text, case_text.link_to(pin.latitude, pin.longitude) if pin else "")
        await turn.log("case.maybe_related", turn.person, last.case, words=words)
    reading = turn.read(text)
    if session := await same_place.with_the_pin_before(turn, reading):
        await drafts.feed(turn, session, text)
        return
    is_a_call = DESK(turn.person, turn.township) and reading.caller and reading.phone  # typed without 代報
    await reporting.open_reports(
        turn, RELAYED if is_a_call else REPORT, text, last.reference if last and unsure else None
    )


async def _go_on(turn: Turn, last: Last, text: str, told: Told) -> None:
    if last.case and (
        not last.draft or (told.remarks.asks_status and (last.earlier.rescue or not told.reading.danger))
    ):
        await follow_ups.take(turn, last.case, text, guessed=True)
    elif last.draft:
        session = forms.open_session(turn, last.draft)
        if told.remarks.withdraws:
            await forms.keep(turn, session)
            await drafts.typed_move(turn, "cancel")
        elif told.remarks.asks_status and not told.reading.danger:
            await drafts.pressed(turn, last.draft.id, "send" if last.draft.history else "resume")
        else:
            if told.pin or told.address:  # so it is not where the earlier one was
                session.answers.pop("same_as", None)
            await drafts.feed(turn, session, text)


async def _answer_small_talk(turn: Turn, last: Last | None, told: Told) -> bool:
    """好 sends a report that is ready. Says False if the words answer the draft's question, as 是 may."""
    draft = last.draft if last and last.earlier.gap <= matching.COLD else None
    if turn.not_a_command and not (last and last.case):
        raise turn.not_a_command
    if draft and turn.update.text.strip() and _answers_its_question(turn, draft, told):
        return False
    if turn.update.media:
        raise Problem("file.not_media")
    if draft and told.remarks.confirms:
        await drafts.pressed(turn, draft.id, "send")
    elif draft and draft.passed is None:
        await forms.show(turn, forms.open_session(turn, draft))
    elif last and last.case and told.remarks.confirms and last.earlier.gap <= matching.COLD:
        await turn.reply(follow_ups.how_it_stands(turn, last.case))
    else:
        buttons = [[offer(turn.t, "report"), offer(turn.t, "menu")]]
        await turn.reply(Message(text=turn.t("report.greeting"), buttons=buttons))
    return True


def _answers_its_question(turn: Turn, draft: Draft, told: Told) -> bool:
    """A field that they chose to correct takes the next message, and a typed option is an answer."""
    asking = (session := forms.open_session(turn, draft)).asking
    if draft.focus:
        return not (told.reading.danger and told.address) and not told.reading.chatter
    if not isinstance(asking, Choice | Number) or asking.key == "category" or told.address:
        return False
    try:
        asking.parse(turn.update.text, session)
    except Problem:
        return False
    return turn.sent_at - draft.touched_at <= matching.FORGOTTEN


async def _follow(turn: Turn, case: Case, text: str, *, opens_form: bool = False) -> None:
    """They named the case, so only danger at another address starts a new one."""
    told, draft = last_incident.told(turn, text), await Draft.active(turn.db, turn.update.sender or "")
    if matching.is_elsewhere(last_incident.of_case(turn, case, turn.sent_at), told):
        await reporting.open_reports(turn, REPORT, text, {"case": case.id})
    elif draft and draft.case_id == case.id and draft.form in REPORT_FORMS and case.is_open:
        await _go_on(turn, await last_incident.of_draft(turn, draft), text, told)
    else:
        form = (
            await forms.new_session(turn, FOLLOW_UP, subject=str(case.id), heading=case.number)
            if opens_form
            else None
        )
        await follow_ups.take(turn, case, text, form=form.draft if form else None)


async def _takes_it_out_of_the_merge(turn: Turn, case: Case, told: Told) -> bool:
    """Danger at one house of a merged power cut must send rescuers to that house, and not the first."""
    is_there = "號" not in told.address or matching.may_be_one(case.address_key, told.address)
    if not (told.reading.danger and is_there and case.merged_into):
        return False
    if are_apart := duplicates.are_apart(case, await lookup.survivor(turn, case)):
        await duplicates.separate(turn, turn.person, case)
    return are_apart


async def _continue_follow_up(turn: Turn, draft: Draft, told: Told) -> bool:
    """The first message after 續報 is about that case. Later ones are weighed like any other."""
    case = await Case.get(turn.db, int(draft.subject))
    earlier = last_incident.of_case(turn, case, draft.touched_at)
    first = not draft.step and earlier.gap <= matching.COLD
    if matching.is_elsewhere(earlier, told) or not (
        first or matching.relation(earlier, told) is Relation.SAME
    ):
        await forms.end(turn, draft, "cancelled")
        await reporting.open_reports(turn, REPORT, turn.update.text, {"case": case.id})
        return True
    draft.step, draft.touched_at = draft.step + 1, turn.sent_at
    await draft.save(turn.db)
    await follow_ups.take(turn, case, turn.update.text, form=draft)
    return True


def _is_for_the_draft(turn: Turn, draft: Draft, case: Case, named: bool) -> bool:
    """A form's own messages show a case's number too, and its answers may mention one."""
    if draft.form in REPORT_FORMS:
        mentioned = (draft.answers.get("same_as", {}).get("case"), draft.answers.get("offered"))
        return not named and case.id in mentioned
    is_fresh = turn.update.private and turn.sent_at - draft.touched_at <= matching.COLD
    return is_fresh and (case.number in draft.heading or (named and draft.form not in _ABOUT_A_CASE))


async def _is_a_new_report(turn: Turn, session: FormSession, told: Told) -> bool:
    """A form that was left open, or that asks for something else, must not swallow an incident."""
    draft, reading = session.draft, told.reading
    if turn.sent_at - draft.touched_at > matching.COLD and not draft.alarmed_at:
        return told.tells_of_incident and bool(reading.danger or reading.address)
    if draft.form in _ABOUT_A_CASE:
        case = await Case.get(turn.db, int(draft.subject))
        return (
            matching.is_elsewhere(last_incident.of_case(turn, case, turn.sent_at), told)
            and not told.remarks.rescuing
        )
    if not (reading.sure and reading.address_kind == "house") or reading.danger or draft.focus:
        return False
    return not isinstance(session.asking, Text | Place) and not session.form.catch_all


async def _goes_on_in_a_group(turn: Turn) -> bool:
    """Without a mention: a reply to the bot, or what plainly adds to a report just begun in this group."""
    update = turn.update
    replies = update.replies_to_bot and not await turn.is_eoc(
        update.chat
    )  # there, people reply while chatting
    told = last_incident.told(turn, update.text)
    last = await last_incident.of(turn, told)
    if replies or not last or last.chat != update.chat or last.earlier.gap > matching.COLD:
        return replies
    places_it = not last.earlier.has_place and bool(
        told.address or (last.earlier.rescue and told.remarks.locates)
    )
    adds = told.reading.danger or told.is_afterthought or told.remarks.refers_back or places_it
    if not (
        update.pin
        or update.media
        or adds
        or (told.remarks.confirms and last.draft and last.draft.passed is None)
    ):
        return False
    return matching.relation(last.earlier, told) is Relation.SAME
