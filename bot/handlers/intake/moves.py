"""A sender's presses, and the words that stand for them: 送出, 取消, an answer, 同一處, 不是這件."""

from bot.chat import Card, Message, press
from bot.eoc.cases import lookup
from bot.eoc.cases.access import Overtaken
from bot.eoc.intake import filing, news, tellings
from bot.eoc.intake.router import COLD, RECENT
from bot.eoc.intake.situation import Awaited
from bot.eoc.intake.understanding import read_telling, understand
from bot.eoc.rights import ANYONE
from bot.flows.fields import Attachments, Place, Text
from bot.flows.screen import corrections
from bot.flows.session import FormSession
from bot.handlers.cases.buttons import how_it_stands
from bot.handlers.core import drafts
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.intake import messages, questions, receipts, replies, telling_parts
from bot.handlers.intake.awaited import answers
from bot.handlers.intake.replies import Heard
from bot.problem import NotACommand, Problem
from bot.reading.reports.remarks import read_remarks
from storage.cases import Case
from storage.drafts import Draft
from storage.tellings import Act, Origin, Part, Spot, Telling


@button("f", ANYONE)
async def pressed(turn: Turn, form_id: int, move: str, key: str = "", option: str = "") -> None:
    """Drafts and tellings never share an id."""
    if draft := await Draft.find(turn.db, form_id):
        if draft.owner != turn.update.sender:
            raise Problem("flow.not_yours")
        turn.chat = turn.update.chat
        await drafts.move(turn, draft, move, key, option)
    else:
        await _move(turn, await _own(turn, form_id), move, key, option)


def _typed(name: str, move: str) -> None:
    @command(name, ANYONE, public=True)
    async def typed(turn: Turn) -> None:
        """On whatever was open when it was written. Of a case, 取消 is passed on like any other words."""
        if session := await messages.open_form(turn):
            await drafts.typed_move(turn, session, move)
            return
        telling = await telling_parts.gatherer(turn).current() if turn.person.id else None
        is_past = (
            telling and telling.case_id and (telling.is_news or turn.sent_at - telling.touched_at > RECENT)
        )
        if not telling or (move == "cancel" and is_past and telling.parts):
            raise (NotACommand if move == "cancel" else Problem)("flow.none_open")
        turn.chat = turn.update.chat
        asking = questions.as_a_form(turn, telling, read_telling(telling, turn.township)).asking
        key = asking.key if asking and move == "skip" else str(questions.step_of(telling))
        await _move(turn, telling, "resume" if move == "skip" and not asking else move, key)


for _name, _its_move in {
    "cancel": "cancel",
    "back": "back",
    "skip": "skip",
    "correct": "fields",
    "send": "send",
}.items():
    _typed(_name, _its_move)


async def _typed_answer(turn: Turn) -> tuple[Telling, str, str] | None:
    """The telling, the move and the field, if the message is no more than a press would be."""
    update, text = turn.update, turn.update.text.strip()
    telling = (
        await telling_parts.gatherer(turn).current() if text and turn.person.id and not update.media else None
    )
    if not telling or tellings.is_overheard(telling) or turn.sent_at - telling.touched_at > COLD:
        return None
    reading, remarks, told = turn.read(text), read_remarks(text), read_telling(telling, turn.township)
    if questions.asks_about_danger(telling) and remarks.affirms:
        return telling, "danger", ""
    if telling.is_news:
        return None
    session = questions.as_a_form(turn, telling, told)
    if telling.focus:
        return (
            None
            if reading.chatter or (reading.danger and reading.address)
            else (telling, "type", telling.focus)
        )
    field = session.asking
    says_more = (
        reading.address_kind == "house"
        or reading.corrects
        or (isinstance(field, Text) and (reading.sure or reading.phone))
    )
    is_typed = (
        field and not isinstance(field, Place | Attachments) and field.key != "description" and not says_more
    )
    if (
        field
        and is_typed
        and (telling.guided or text.isdigit())
        and field.fits(text, session)
        and (field.key == "category" or not reading.danger)
    ):
        return telling, "type", field.key
    hurries = (remarks.confirms or remarks.asks_status) and not reading.danger
    return (telling, "send", "") if hurries and telling.parts and not telling.is_seen else None


async def _is_a_typed_answer(turn: Turn) -> bool:
    return await _typed_answer(turn) is not None


@answers(Awaited.QUESTION, _is_a_typed_answer)
async def take_typed_answer(turn: Turn) -> bool:
    if found := await _typed_answer(turn):
        telling, move, key = found
        turn.chat = turn.update.chat
        await (
            answer_danger(turn, telling.id, 1)
            if move == "danger"
            else _move(turn, telling, move, key, turn.update.text)
        )
    return False


@button("danger")
async def answer_danger(turn: Turn, telling_id: int, at_risk: int) -> None:
    """The sender's own word on whether a life is at risk."""
    telling = await _own(turn, telling_id)
    if telling.state != "open" and not (telling.case_id or telling.is_waiting):
        raise await _already(turn, telling)
    before = read_telling(telling, turn.township).facts
    told = await tellings.answer_danger(turn, turn.person, telling, bool(at_risk))
    await turn.reply(await replies.draw(turn, Heard(telling, told, before)))


@button("which_place")
async def choose_a_place(turn: Turn, telling_id: int, n: int) -> None:
    telling = await _own(turn, telling_id)
    told = await understand(turn, telling)
    spot, options = told.facts.place or Spot(), told.options[: questions.MOST_PLACES]
    spot = Spot(address=options[n].label, village=options[n].village) if 0 <= n < len(options) else spot
    await _answer(turn, telling, {"place": spot.model_dump() | {"confirmed": True}} if options else {})


@button("another_place")
async def another_place(turn: Turn, telling_id: int) -> None:
    telling = await _own(turn, telling_id)
    telling.beside_id, telling.stands_apart = None, True
    if telling.start and not telling.is_news:
        telling.start.place = None
    await _answer(turn, telling, {})


@button("same_place")
async def same_place(turn: Turn, telling_id: int) -> None:
    """The case that they told of before, or else the place that was presumed."""
    telling = await _own(turn, telling_id)
    beside, spot = (
        await Case.find(turn.db, telling.beside_id),
        read_telling(telling, turn.township).facts.place,
    )
    if beside and (beside := await lookup.survivor(turn, beside)).is_open:
        await _join(turn, telling, beside)
    else:
        await _answer(turn, telling, {"place": spot.model_dump() | {"presumed": False}} if spot else {})


@button("add_to")
async def add_to_case(turn: Turn, telling_id: int, case_id: int) -> None:
    """Only to the case that it would be offered, so that a forged press reaches no other."""
    telling = await _own(turn, telling_id)
    case = await questions.likely_original(
        turn, telling.model_copy(update={"case_id": None}), await understand(turn, telling)
    )
    if not case or case.id != case_id or telling.case_id == case_id:
        raise await _already(turn, telling) if telling.case_id else Problem("report.no_longer_same")
    await _join(turn, telling, case)


@button("not_this_case")
async def not_this_case(turn: Turn, telling_id: int) -> None:
    telling = await _own(turn, telling_id)
    if not telling.is_news:
        raise Problem("report.already_apart")
    await news.untie(turn, telling)
    telling.origin, telling.stands_apart = Origin.REPORT, True
    await _answer(turn, telling, {})


@button("undo_news")
async def undo(turn: Turn, telling_id: int) -> None:
    telling = await _own(turn, telling_id)
    if not (telling.is_news and await news.undo(turn, telling)):
        raise Problem("report.nothing_to_undo")
    await telling.save(turn.db)
    await turn.reply(
        await receipts.receipt(turn, await Case.get(turn.db, telling.case_id or 0), "report.undone")
    )


@button("about")
async def confirm(turn: Turn, telling_id: int, case_id: int, act: str) -> None:
    """Its sender or the desk says which case a telling is about, and has what it asked for done."""
    telling, case = await Telling.get(turn.db, telling_id), await Case.get(turn.db, case_id)
    try:
        await news.confirm(turn, turn.person, telling, case, Act(act) if act in list(Act) else None)
    except Overtaken:
        await turn.notice(await how_it_stands(turn, case))
        return
    case = await Case.get(turn.db, case_id)
    is_theirs = news.is_crew(turn.person, case) and turn.update.private
    await turn.reply(Card("order", case.id) if is_theirs else await receipts.receipt(turn, case))


async def _own(turn: Turn, telling_id: int) -> Telling:
    if not (telling := await Telling.find(turn.db, telling_id)):
        raise Problem("flow.expired")
    if telling.owner != turn.update.sender or not turn.person.id:
        raise Problem("flow.not_yours")
    turn.chat = turn.update.chat
    return telling


async def _move(turn: Turn, telling: Telling, move: str, key: str, option: str = "") -> None:
    if telling.state == "sent" or (telling.state == "cancelled" and (move != "restore" or telling.case_id)):
        raise await _already(turn, telling)
    told = await understand(turn, telling)
    session = questions.as_a_form(turn, telling, told)
    if move == "send":
        await _send(turn, telling)
    elif move == "cancel":
        await _cancel(turn, telling)
    elif move == "fields" and not telling.is_news:
        await turn.reply(corrections(session))
    elif move == "page":
        page = int(key) if key.isdecimal() else 0
        await turn.redraw(await replies.draw(turn, Heard(telling, told, told.facts), page))
    else:
        refusals, given = [], {}
        try:
            given = _apply(telling, session, move, key, option)
        except Problem as problem:
            refusals = [problem]
        telling.guided |= move in ("choose", "skip") and key != "real"
        await _answer(turn, telling, given, refusals)


def _apply(telling: Telling, session: FormSession, move: str, key: str, option: str) -> dict[str, object]:
    """Makes the move on the form, and returns the answers that it gave."""
    if move == "back" and key == str(questions.step_of(telling)):  # a doubled press goes back once
        if not telling.focus and telling.parts and not telling.case_id:
            telling.parts.pop()
        session.draft.focus = None
    elif move == "type":
        session.answer(key, session.form[key].parse(option, session))
    elif move == "choose":
        session.choose(key, option)
    elif move in ("skip", "clear", "correct"):
        getattr(session, move)(key)
    telling.focus = session.draft.focus
    is_an_answer = move in ("type", "choose", "clear") or (move == "skip" and key not in session.answers)
    return {key: session.answers.get(key)} if is_an_answer else {}


async def _answer(
    turn: Turn, telling: Telling, given: dict[str, object], refusals: list[Problem] | None = None
) -> None:
    before = read_telling(telling, turn.township).facts
    telling.parts += [Part(at=turn.sent_at, answers=given)] if given else []
    telling.state, telling.touched_at = "open", turn.sent_at
    await Draft.park_others(turn.db, telling.owner, 0)
    told = await telling_parts.go_on(turn, telling)
    await turn.reply(await replies.draw(turn, Heard(telling, told, before, refusals=refusals or [])))


async def _send(turn: Turn, last: Telling) -> None:
    """With the other incidents of the same telling. One that lacks something goes too, and is still asked."""
    unsent = [
        each
        for each in reversed(await telling_parts.gatherer(turn).tellings())
        if each.state == "open" and each.chat == last.chat and each.id != last.id and each.parts
        if each.origin in (Origin.REPORT, Origin.CALL)
        and not (each.case_id or each.is_news or each.is_waiting)
    ]
    heard = []
    for telling in sorted([*unsent, last], key=lambda each: each.id):
        telling.focus, telling.touched_at = (
            None,
            max(telling.touched_at, turn.sent_at) if telling is last else telling.touched_at,
        )
        heard.append(Heard(telling, await telling_parts.go_on(turn, telling, due=True)))
        if telling.case_id and (heard[-1].told.facts.place or telling.is_news):
            telling.state = "sent"
            await telling.save(turn.db)
    if len(heard) > 1:
        await turn.reply(await replies.several(turn, heard))
    elif last.state == "sent" and not questions.asks_about_danger(last):
        await turn.reply(await receipts.receipt(turn, await Case.get(turn.db, last.case_id or 0)))
    else:
        await turn.reply(await replies.draw(turn, heard[0]))


async def _cancel(turn: Turn, telling: Telling) -> None:
    t, case = turn.t, await Case.find(turn.db, telling.case_id)
    if case and not telling.is_news:
        ended = await filing.withdraw(turn, turn.person, case)
        telling.state = "sent"
        await telling.save(turn.db)
        text = t("report.withdrawn_whole" if ended else "report.withdrawn", number=case.number)
        await turn.reply(Message(text=text, drill=case.drill))
        return
    await tellings.cancel(turn, turn.person, telling)
    undo = [[press(t("flow.restore"), "f", telling.id, "restore")]] if telling.parts else []
    await turn.reply(Message(text=t("flow.cancelled", title=t("form.report.title")), buttons=undo))


async def _join(turn: Turn, telling: Telling, case: Case) -> None:
    if telling.is_news or telling.state == "cancelled":
        raise await _already(turn, telling)
    await tellings.join(turn, turn.person, telling, case)
    await turn.reply(await receipts.receipt(turn, await Case.get(turn.db, case.id), "report.added"))


async def _already(turn: Turn, telling: Telling) -> Problem:
    if case := await Case.find(turn.db, telling.case_id):
        return Problem("flow.already_case", number=case.number)
    return Problem("flow.already_cancelled" if telling.state == "cancelled" else "flow.already_submitted")
