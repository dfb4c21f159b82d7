"""Every message that is no command comes here. The router says where it goes, and this puts it there."""

from dataclasses import replace
from datetime import timedelta

from bot.chat import CASE_NUMBER, Pin, Update, lines, room_of
from bot.eoc.cases import access, rescue
from bot.eoc.intake import news, router
from bot.eoc.intake.gathering import Gatherer
from bot.eoc.intake.router import COLD, FORGOTTEN, Route, To
from bot.eoc.intake.situation import Begun, Known, Open, OpenForm, Setting, Told, Writer
from bot.eoc.intake.understanding import spot_of
from bot.flows.choices import Choice
from bot.flows.fields import Number, Place, Text
from bot.flows.forms.cases import ABOUT_A_CASE, FINISH
from bot.flows.forms.homes import HOME_ROUND
from bot.flows.forms.rescues import AFTER_A_RESCUE
from bot.flows.session import FormSession
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.intake import awaited, replies, telling_parts
from bot.handlers.intake.replies import Heard
from bot.handlers.rescues import teams
from bot.reading.reports.sentence import Reading
from storage import case_messages, rate_limits
from storage.cases import Case
from storage.categories import Category
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.teams import Team
from storage.tellings import Origin, Part, Telling, Tie

_MOST_IN_A_MESSAGE = 20  # incidents; the rest stay together, for the desk to read
_PIN_LASTS = timedelta(minutes=2)
_FROM_A_STRANGER = {False: 12, True: 24}  # messages an hour, and cries for help


async def hear(turn: Turn, text: str, begun: Begun | None = None, about: Case | None = None) -> None:
    """`begun` and `about` are what a command said of the words after it."""
    update = turn.update = await _with_their_last_pin(turn, text)
    begun = Begun.FORWARD if update.forwarded and turn.person.id else begun
    told, open_ = await _situation(turn, text, begun, about)
    if not (begun or about or update.edited or update.transcribed):
        open_ = replace(open_, awaited=await awaited.answered_by(turn))
    found = router.route(told, open_)
    is_taken = found.to is To.ANSWER and open_.awaited and not await awaited.ANSWERS[open_.awaited].take(turn)
    for kind in ("shelter_pin", "list_pin"):  # only the very next message could be that pin
        await Deadline.disarm(turn.db, kind, update.chat)
    if is_taken:
        return
    if found.to is To.ANSWER:
        told, open_ = await _situation(turn, text, begun, about)
        found = router.route(told, open_)
    if found.to is To.FORM:
        await _fill_the_form(turn, told)
    elif found.to is To.TEAM:
        await teams.hear(turn, None if told.text else told.where.position, told.text)
    elif found.to is To.SMALL_TALK or (
        found.to is To.CASE and told.is_small_talk and not _is_an_order(found, open_)
    ):
        await replies.to_small_talk(turn, open_.setting, found.about)
    elif turn.not_a_command and told.remarks.withdraws and found.to is To.NEW:
        raise turn.not_a_command
    elif await _is_worth_keeping(turn, told, open_, found):
        await replies.to_message(
            turn, await _take_each_incident(turn, told, open_, found, about), open_.setting
        )


async def open_form(turn: Turn) -> FormSession | None:
    """The one that the sender was filling in when they wrote this."""
    draft = await Draft.active(turn.db, turn.update.sender or "")
    if not draft or turn.update.forgeable or not forms.FORM_HOOKS[draft.form].may(turn.person, turn.township):
        return None
    is_current = (
        -timedelta(minutes=1) <= turn.sent_at - draft.started_at
        and turn.sent_at - draft.touched_at <= FORGOTTEN
    )
    return forms.open_session(turn, draft) if is_current else None


async def _with_their_last_pin(turn: Turn, text: str) -> Update:
    """A team's pin was taken as its position. If an incident is told next, with no place, it is there."""
    team, update = await Team.find(turn.db, turn.person.team_id), turn.update
    if (
        not (team and team.position and team.located_at and turn.now - team.located_at < _PIN_LASTS)
        or update.pin
    ):
        return update
    told = Told.of(text, turn.township, turn.sent_at)
    is_there = told.surely_tells_of_incident and not (
        told.where or told.goes_on or told.remarks.is_of_the_work
    )
    is_there = is_there and (
        told.is_of_danger or told.reading.category != Category.FLOOD
    )  # a boat tells of water
    pin = Pin(latitude=team.position[0], longitude=team.position[1])
    return update.model_copy(update={"pin": pin}) if is_there and not await open_form(turn) else update


async def _situation(turn: Turn, text: str, begun: Begun | None, about: Case | None) -> tuple[Told, Open]:
    update, gatherer = turn.update, telling_parts.gatherer(turn)
    pin = spot_of(update.pin, turn.township) if update.pin else None
    attached = bool(update.media or update.phone or update.unreadable)
    told = Told.of(text, turn.township, turn.sent_at, pin, attached=attached, begun=begun)
    named, quoted = await _named(turn, gatherer, told, about)
    if quoted:  # it is read together with what it quotes
        pin = pin or next((part.pin for part in quoted if part.pin), None)
        whole = lines(*(part.text for part in quoted), text)
        told = replace(
            Told.of(whole, turn.township, turn.sent_at, pin, attached=attached, begun=begun), text=text
        )
    in_the_eoc = await turn.is_eoc(update.chat)
    is_direct = update.private or update.mentions_bot or about or begun in (Begun.REPORT, Begun.CALL)
    is_direct = is_direct or (update.replies_to_bot and not in_the_eoc)  # there, people reply while chatting
    open_ = await gatherer.open(
        told, pin, Setting.DIRECT if is_direct else Setting.EOC_CHAT if in_the_eoc else Setting.GROUP
    )
    session = (
        await open_form(turn)
        if update.private and not (about or update.edited or update.transcribed)
        else None
    )
    unknown = bool(update.quotes) and not named
    return told, replace(
        open_, named=named, quoted=quoted, quotes_the_unknown=unknown, form=_described(turn, session)
    )


async def _named(
    turn: Turn, gatherer: Gatherer, told: Told, about: Case | None
) -> tuple[Known | None, list[Part]]:
    """The case or report that a command, a number or a quote names, or else the words that are quoted."""
    update, numbers = turn.update, set(CASE_NUMBER.findall(told.text))
    is_addressed = update.private or update.mentions_bot or update.quotes or told.reading.danger
    case = about or (
        await Case.numbered(turn.db, *map(int, numbers.pop())) if len(numbers) == 1 and is_addressed else None
    )
    quoted = await Telling.with_message(turn.db, update.chat, update.quotes) if update.quotes else []
    case = case or await case_messages.case_of(turn.db, room_of(update.chat), update.quotes)
    if len(quoted) == 1 and not case:
        case = await Case.find(turn.db, quoted[0].case_id)
        if not case and quoted[0].owner == update.sender and not quoted[0].is_news:
            return gatherer.known_telling(quoted[0]), []
    if case and (await access.may_see(turn, turn.person, case) or (quoted and turn.person.id)):
        return gatherer.known_case(case), []
    return None, [] if told.is_small_talk else await telling_parts.quoted(turn, quoted)


def _described(turn: Turn, session: FormSession | None) -> OpenForm | None:
    if not session:
        return None
    draft, is_about_a_case = session.draft, session.form in ABOUT_A_CASE
    return OpenForm(
        cold=turn.sent_at - draft.touched_at > COLD and not draft.alarmed_at,
        asks_for_words=isinstance(session.asking, Text | Place) and not (is_about_a_case and not draft.focus),
        takes_floods=session.form is HOME_ROUND,
        takes_numbers=not is_about_a_case and not turn.update.quotes,
        case_id=int(draft.subject) if is_about_a_case else None,
    )


def _is_an_order(found: Route, open_: Open) -> bool:
    return any(each.untaken for each in open_.cases if each.case_id == found.about[0].case_id)


async def _is_worth_keeping(turn: Turn, told: Told, open_: Open, found: Route) -> bool:
    """The desk reads its own chat, so of the talk there only new danger and replies to a card count."""
    if open_.role is Writer.STRANGER:
        cry, hour = bool(told.reading.danger), timedelta(hours=1)
        kind, owner = "stranger_alarm" if cry else "stranger_words", telling_parts.owner(turn)
        if not await rate_limits.allows(turn.db, kind, owner, turn.now, _FROM_A_STRANGER[cry], hour):
            return False
    if open_.setting is not Setting.EOC_CHAT or found.tie is Tie.CERTAIN or found.to is To.TELLING:
        return True
    is_placed = bool(told.where) or open_.role is not Writer.DESK
    return (
        bool(told.reading.danger)
        and is_placed
        and not any(each.rescue for each in found.about if found.to is not To.NEW)
    )


async def _take_each_incident(
    turn: Turn, told: Told, open_: Open, found: Route, about: Case | None
) -> list[Heard]:
    pieces = turn.township.reader.split(told.text) if told.text and not open_.quoted else []
    if len(pieces) < 2:
        return [await _take(turn, told, open_, found)]
    pieces[_MOST_IN_A_MESSAGE - 1 :] = filter(None, [lines(*pieces[_MOST_IN_A_MESSAGE - 1 :])])
    heard, whole = [], told
    for n, piece in enumerate(pieces):
        piece_turn = turn.words_only() if n else turn
        told, open_ = await _situation(
            piece_turn, piece, whole.begun or (Begun.NEXT_IN_A_LIST if n else None), about
        )
        open_ = replace(open_, form=None)
        caller = whole.reading if whole.begun is Begun.CALL and not told.reading.phone else None
        heard.append(await _take(piece_turn, told, open_, router.route(told, open_), caller))
    return heard


async def _take(turn: Turn, told: Told, open_: Open, found: Route, caller: Reading | None = None) -> Heard:
    """`caller` is of the whole message, since one call has one caller wherever it names them."""
    if found.to in (To.CASE, To.WHICH):
        telling = await _news(turn, told, found, open_)
    elif found.to is To.TELLING:
        telling = await Telling.get(turn.db, found.about[0].telling_id or 0)
        if found.detaches:
            await news.untie(turn, telling)
        if (
            open_.setting is Setting.DIRECT
            and turn.person.id
            and telling.origin in (Origin.GROUP, Origin.FORM)
        ):
            telling.origin = Origin.REPORT
    else:
        telling = await telling_parts.begin(turn, _origin(told, open_), found, told)
        if caller:
            telling_parts.name_the_caller(telling, caller.caller, caller.phone)
    return await telling_parts.add(turn, telling, told.text, open_.quoted)


async def _news(turn: Turn, told: Told, found: Route, open_: Open) -> Telling:
    """Messages about one case go on in one telling, which also puts those that came out of order right."""
    ids = [each.case_id for each in found.about if each.case_id]
    for each in await Telling.recent(turn.db, telling_parts.owner(turn), turn.sent_at - open_.quiet):
        is_same = [each.case_id] == ids or (each.candidates == ids and not each.case_id)
        is_as_sure = each.tie is found.tie or (each.tie, found.tie) == (Tie.CERTAIN, Tie.ONLY)
        if told.begun is Begun.CALL:  # another call
            break
        if each.is_news and is_same and is_as_sure and each.state == "open" and each.chat == turn.update.chat:
            return each
    origin = Origin.REPORT if found.tie is Tie.CERTAIN and turn.person.id else _origin(told, open_)
    telling = await telling_parts.begin(turn, origin)
    if found.tie:
        await news.tie(turn, telling, await Case.get(turn.db, ids[0]), found.tie)
    else:
        telling.candidates = ids
    return telling


def _origin(told: Told, open_: Open) -> Origin:
    begun = told.begun
    if open_.role is Writer.STRANGER:
        return Origin.STRANGER
    if begun is Begun.FORWARD:
        return Origin.FORWARD
    if open_.setting is not Setting.DIRECT:
        return Origin.GROUP
    if begun is Begun.CALL or (open_.role is Writer.DESK and told.reading.phone and not begun):
        return Origin.CALL
    return Origin.TALK if open_.role is Writer.DESK and begun is not Begun.REPORT else Origin.REPORT


async def _fill_the_form(turn: Turn, told: Told) -> None:
    """A cry for help in it also goes to the desk. A figure or a choice is only an answer."""
    if not (session := await open_form(turn)):
        return
    asked, is_about_a_case = session.asking, session.form in ABOUT_A_CASE
    if told.remarks.confirms and not session.missing and (is_about_a_case or not asked):
        await drafts.move(turn, session.draft, "send")
        return
    if session.form in (FINISH, AFTER_A_RESCUE) and told.remarks.not_done:  # the form was a slip
        await forms.end(turn, session.draft, "cancelled")
        await hear(turn, told.text, about=await Case.get(turn.db, int(session.draft.subject)))
        return
    await drafts.feed(turn, session)
    was_an_answer = asked and asked.key in session.answers and (isinstance(asked, Choice | Number))
    case = await Case.get(turn.db, int(session.draft.subject)) if is_about_a_case else None
    of_casualties = any(field.clinical for field in session.form.fields)
    is_a_cry = told.reading.trapped if of_casualties else told.reading.life_at_risk
    if is_a_cry and not (
        was_an_answer
        or session.life_at_risk
        or (case and rescue.is_under_way(case) and not told.says_another)
    ):
        telling = await telling_parts.begin(turn, Origin.FORM if turn.person.id else Origin.STRANGER)
        await replies.to_message(
            turn, [await telling_parts.add(turn.words_only(), telling, told.text)], Setting.DIRECT
        )
