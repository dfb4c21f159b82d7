"""What the desk does with a 待確認 item: make it a case, add it to one, answer it, or dismiss it."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.cases import lookup
from bot.eoc.intake import filing as rules
from bot.eoc.intake import unconfirmed
from bot.eoc.rights import DESK, ROSTER, require
from bot.flows.forms.intake import ADD_TO_CASE, ANSWER, RELAYED
from bot.flows.reports import place_of
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, deadline
from bot.handlers.intake import filing, receipts, unconfirmed_cards
from storage.cases import Case, Changes
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority
from storage.people import Person
from storage.unconfirmed import Outcome, Unconfirmed

_OFFERED = 6  # cases to add it to


@command("unconfirmed", DESK, section="cases", order=3, public=True)
async def list_items(turn: Turn) -> None:
    await turn.reply(await unconfirmed_cards.listing(turn, await Unconfirmed.waiting(turn.db)))


@button("unconfirmed", DESK)
async def show(turn: Turn, item_id: int) -> None:
    await turn.reply(Card("unconfirmed", (await Unconfirmed.get(turn.db, item_id)).id))


@deadline(unconfirmed.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    if not (item := await Unconfirmed.open(context.db, int(due.subject))):
        return
    draft = await Draft.get(context.db, item.id)
    if item.dispatch_at and item.dispatch_at <= context.now and await Person.at(context.db, draft.owner):
        await _answer_danger(context, None, draft, at_risk=True)
    else:
        item.dispatch_at = item.dispatch_at if item.dispatch_at and item.dispatch_at > context.now else None
        await unconfirmed_cards.remind(context, item, due.stage)
        await unconfirmed.watch(context, item, due.stage + 1)


@button("unconfirmed_danger", ROSTER)
async def decide_danger(turn: Turn, item_id: int, at_risk: int) -> None:
    """派出救援 or 不是救援. The crew of a finished rescue may answer for it too."""
    draft = await Draft.get(turn.db, item_id)
    case, item = await Case.find(turn.db, draft.case_id), await Unconfirmed.get(turn.db, item_id)
    if not (item.origin == "finished" and case and turn.person.unit in case.units):
        require(DESK, turn.person, turn.township)
    await unconfirmed.waiting(turn, item_id)
    await _answer_danger(turn, turn.person, draft, at_risk=bool(at_risk))
    if not at_risk and not draft.case_id and item.origin != "report":
        await _keep_if_an_incident(turn, draft, item)
    await turn.redraw(Card("unconfirmed", item_id))


@button("unconfirmed_file", DESK)
async def make_a_case(turn: Turn, item_id: int) -> None:
    """At once if it has a kind and a place. Otherwise the desk is asked for them."""
    await unconfirmed.waiting(turn, item_id)
    draft = await Draft.get(turn.db, item_id)
    session, writer = filing.session_of(turn, draft), await Person.at(turn.db, draft.owner)
    if not session.missing:
        case = await filing.file(turn, writer or turn.person, session, incomplete=False)
        await filing.hand_over(turn, draft, case)
        await turn.redraw(Card("unconfirmed", item_id))
        return
    caller = {"caller": writer.name, "caller_phone": writer.phone, "source": "chat"} if writer else {}
    known = {key: answer for key, answer in draft.answers.items() if key not in ("no_incident", "same_as")}
    await forms.begin(turn, RELAYED, subject=f"{filing.FOR_ITEM}{item_id}", answers=caller | known)


@button("unconfirmed_add", DESK)
async def choose_a_case(turn: Turn, item_id: int) -> None:
    await unconfirmed.waiting(turn, item_id)
    writer = await Person.at(turn.db, (await Draft.get(turn.db, item_id)).owner)
    theirs = await Case.reported_by(turn.db, writer.id, 3) if writer else []
    cases = list({case.id: case for case in (*theirs, *await Case.latest_open(turn.db, _OFFERED))}.values())[
        :_OFFERED
    ]
    numbers = [press(case.number, "unconfirmed_add_to", item_id, case.id) for case in cases]
    other = press(turn.t("unconfirmed.button.type_number"), "unconfirmed_add_to", item_id, 0)
    text = lines(*(case_text.one_line(turn, case) for case in cases))
    await turn.reply(
        Message(title=turn.t("unconfirmed.which_case"), text=text, buttons=[*rows(numbers, 3), [other]])
    )


@button("unconfirmed_add_to", DESK)
async def add_to(turn: Turn, item_id: int, case_id: int) -> None:
    if case_id:
        await _add(turn, item_id, await Case.get(turn.db, case_id))
    else:
        await forms.begin(turn, ADD_TO_CASE, subject=item_id)


@forms.submitted(ADD_TO_CASE, DESK)
async def add_by_number(turn: Turn, session: FormSession) -> None:
    await _add(turn, int(session.draft.subject), await lookup.case_numbered(turn, session.answers["number"]))


@button("unconfirmed_answer", DESK)
async def start_answer(turn: Turn, item_id: int) -> None:
    await unconfirmed.waiting(turn, item_id)
    words = clip((await Draft.get(turn.db, item_id)).words, 100)
    await forms.begin(turn, ANSWER, subject=item_id, remark=words)


@forms.submitted(ANSWER, DESK)
async def answer(turn: Turn, session: FormSession) -> None:
    """An answer settles a question. Danger stays open until someone says yes or no."""
    draft, words = await Draft.get(turn.db, int(session.draft.subject)), session.answers["words"]
    title = turn.t("unconfirmed.answer_title", name=turn.person.name)
    on_roster = await Person.at(turn.db, draft.owner)
    await turn.send(draft.owner if on_roster else draft.chat, Message(title=title, text=words), Priority.CARD)
    if (item := await Unconfirmed.open(turn.db, draft.id)) and not item.danger:
        await _close(turn, draft, "answered", words)
    await turn.reply(
        turn.t("unconfirmed.answered_danger" if item and item.danger else "unconfirmed.answered")
    )


@button("unconfirmed_dismiss", DESK)
async def dismiss(turn: Turn, item_id: int) -> None:
    if not (
        await unconfirmed.waiting(turn, item_id)
    ).danger:  # it may have turned grave since the button was drawn
        await _close(turn, await Draft.get(turn.db, item_id), "dismissed")
    await turn.redraw(Card("unconfirmed", item_id))


async def _answer_danger(context: Context, actor: Person | None, draft: Draft, *, at_risk: bool) -> None:
    """A writer whose draft is still open sees it again, since it may yet ask where."""
    case, writer = (
        await filing.answer_danger(context, actor, draft, at_risk),
        await context.turn_for(draft.owner),
    )
    if not (case and at_risk) or writer.person == actor:
        return
    if draft.is_open and writer.person.id:
        message = await forms.drawn(writer, filing.session_of(context, draft))
        await context.tell([writer.person], message, Priority.URGENT)
    else:
        await receipts.tell_the_writer(context, draft, case)


async def _keep_if_an_incident(turn: Turn, draft: Draft, item: Unconfirmed) -> None:
    """No rescue, but perhaps still a flood: that stays before the desk. Anything else is over."""
    if filing.can_be_a_case(filing.session_of(turn, draft)):
        await unconfirmed.put_to_the_desk(turn, draft, item.origin)
    else:
        draft.state = "submitted"
    await draft.save(turn.db)


async def _add(turn: Turn, item_id: int, case: Case) -> None:
    """Danger that is added to a case which is no rescue is still to be answered."""
    item, draft = await unconfirmed.waiting(turn, item_id), await Draft.get(turn.db, item_id)
    session, writer = filing.session_of(turn, draft), await Person.at(turn.db, draft.owner)
    case = await lookup.survivor(turn, case)
    changes = Changes(place=None if case.has_place else place_of(session) or None)
    pin = session.answers.get("place", {})
    words = lines(
        draft.words, case_text.link_to(pin["latitude"], pin["longitude"]) if "latitude" in pin else ""
    )
    await rules.follow_up(
        turn, writer or turn.person, case, words, session.answers.get("photos", []), changes
    )
    await filing.hand_over(turn, draft, case)
    if not item.danger or (case.life_at_risk and case.is_open):
        await unconfirmed.settle(turn, turn.person, item_id, "added")
    await turn.reply(Card("unconfirmed", item_id))


async def _close(turn: Turn, draft: Draft, outcome: Outcome, words: str = "") -> None:
    await unconfirmed.settle(turn, turn.person, draft.id, outcome, words)
    await forms.end(turn, draft, "submitted")
