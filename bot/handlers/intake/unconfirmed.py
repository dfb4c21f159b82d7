"""The desk's buttons on a 待確認 item, and the deadline that chases it."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.cases import lookup
from bot.eoc.intake import settling, tellings, unconfirmed
from bot.eoc.intake.understanding import understand
from bot.eoc.rights import DESK, ROSTER, STAFF
from bot.flows.forms.intake import ADD_TO_CASE, ANSWER, RELAYED
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, deadline
from bot.handlers.intake import receipts, replies, unconfirmed_cards
from storage.cases import Case
from storage.deadlines import Deadline
from storage.outbox import Priority
from storage.people import Person
from storage.tellings import Telling

_OFFERED = 6  # cases to add it to
_FOR_ITEM = "unconfirmed:"  # begins the subject of the draft in which the desk completes one


@command("unconfirmed", DESK, section="cases", order=3, public=True)
async def list_items(turn: Turn) -> None:
    await turn.reply(await unconfirmed_cards.listing(turn, await Telling.waiting(turn.db)))


@button("unconfirmed", DESK)
async def show(turn: Turn, item_id: int) -> None:
    await turn.reply(Card("unconfirmed", (await Telling.get(turn.db, item_id)).id))


@deadline(unconfirmed.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    item = await Telling.find(context.db, int(due.subject))
    if not (item and item.is_waiting):
        return
    if item.dispatch_at and item.dispatch_at <= context.now:
        item.dispatch_at = None
        if await Person.at(context.db, item.owner):
            await tellings.answer_danger(context, None, item, at_risk=True)
            await tell_the_writer(context, None, item)
            return
        await item.save(context.db)
    await unconfirmed_cards.remind(context, item, due.stage)
    await unconfirmed.watch(context, item, due.stage + 1)


@button("unconfirmed_danger", ROSTER)
async def decide_danger(turn: Turn, item_id: int, at_risk: int) -> None:
    await settling.decide_danger(
        turn, turn.person, item := await Telling.get(turn.db, item_id), bool(at_risk)
    )
    if at_risk:
        await tell_the_writer(turn, turn.person, item)
    await turn.redraw(Card("unconfirmed", item_id))


@button("unconfirmed_file", DESK)
async def make_a_case(turn: Turn, item_id: int) -> None:
    """At once if it has a kind and a place. Otherwise the desk is asked for them."""
    settling.check_waiting(turn, turn.person, item := await Telling.get(turn.db, item_id))
    facts = (await understand(turn, item)).facts
    if facts.category and facts.place:
        await settling.make_a_case(turn, turn.person, item, {})
        await tell_the_writer(turn, turn.person, item)
        await turn.redraw(Card("unconfirmed", item_id))
    else:
        known = {key: answer for key, answer in facts.answers.items() if key != "photos"}
        await forms.begin(turn, RELAYED, subject=f"{_FOR_ITEM}{item_id}", answers=known, only_required=True)


@forms.submitted(RELAYED, STAFF)
async def complete(turn: Turn, session: FormSession) -> None:
    item = await Telling.get(turn.db, int(session.draft.subject.removeprefix(_FOR_ITEM)))
    case = await settling.make_a_case(turn, turn.person, item, session.values)
    await tell_the_writer(turn, turn.person, item)
    await turn.reply(await receipts.receipt(turn, case))


@button("unconfirmed_add", DESK)
async def choose_a_case(turn: Turn, item_id: int) -> None:
    settling.check_waiting(turn, turn.person, item := await Telling.get(turn.db, item_id))
    writer = await Person.at(turn.db, item.owner)
    theirs = await Case.reported_by(turn.db, writer.id, 3) if writer else []
    latest = await Case.latest_open(turn.db, _OFFERED)
    cases = list({case.id: case for case in (*theirs, *latest)}.values())[:_OFFERED]
    numbers = [press(case.number, "unconfirmed_add_to", item_id, case.id) for case in cases]
    other = press(turn.t("unconfirmed.button.type_number"), "unconfirmed_add_to", item_id, 0)
    text = lines(*(case_text.one_line(turn, case) for case in cases))
    await turn.reply(
        Message(title=turn.t("unconfirmed.which_case"), text=text, buttons=[*rows(numbers, 3), [other]])
    )


@button("unconfirmed_add_to", DESK)
async def add_to(turn: Turn, item_id: int, case_id: int) -> None:
    if not case_id:
        await forms.begin(turn, ADD_TO_CASE, subject=item_id)
        return
    item = await Telling.get(turn.db, item_id)
    await settling.add_to(turn, turn.person, item, await Case.get(turn.db, case_id))
    await tell_the_writer(turn, turn.person, item)
    await turn.reply(Card("unconfirmed", item_id))


@forms.submitted(ADD_TO_CASE, DESK)
async def add_by_number(turn: Turn, session: FormSession) -> None:
    await add_to(
        turn, int(session.draft.subject), (await lookup.case_numbered(turn, session.answers["number"])).id
    )


@button("unconfirmed_answer", DESK)
async def start_answer(turn: Turn, item_id: int) -> None:
    settling.check_waiting(turn, turn.person, item := await Telling.get(turn.db, item_id))
    await forms.begin(turn, ANSWER, subject=item_id, remark=clip(item.words, 100))


@forms.submitted(ANSWER, DESK)
async def answer(turn: Turn, session: FormSession) -> None:
    item, words = await Telling.get(turn.db, int(session.draft.subject)), session.answers["words"]
    await send_answer(turn, turn.person, item, words)
    await turn.reply(turn.t("unconfirmed.answered_danger" if item.is_waiting else "unconfirmed.answered"))


@button("unconfirmed_dismiss", DESK)
async def dismiss(turn: Turn, item_id: int) -> None:
    await settling.dismiss(turn, turn.person, await Telling.get(turn.db, item_id))
    await turn.redraw(Card("unconfirmed", item_id))


async def send_answer(context: Context, actor: Person, item: Telling, words: str) -> None:
    await settling.answer(context, actor, item, words)
    message = Message(title=context.t("unconfirmed.answer_title", name=actor.name), text=words)
    await context.send(item.owner if await Person.at(context.db, item.owner) else item.chat, message)


async def tell_the_writer(context: Context, actor: Person | None, item: Telling) -> None:
    """Somebody else has made their words a case. A stranger is told no more than that."""
    case, writer = await Case.find(context.db, item.case_id), await Person.at(context.db, item.owner)
    if not case or (writer and writer == actor):
        return
    if writer and item.state == "open":  # it may yet ask where
        heard = replies.Heard(item, await understand(context, item))
        await context.tell([writer], await replies.draw(context, heard), Priority.URGENT)
    elif writer:
        await context.tell([writer], await receipts.receipt(context, case))
    elif item.chat == item.owner and item.origin == "stranger":
        await context.send(item.owner, Message(text=context.t("join.taken_up"), drill=False))
