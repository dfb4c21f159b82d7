"""A report's draft becomes a case, or a 待確認 item: on 送出, or once its writer has gone quiet."""

import copy

from bot.chat import Card, Message, lines, press
from bot.eoc.cases import lookup, rescue
from bot.eoc.intake import filing, unconfirmed
from bot.eoc.rights import ROSTER, STAFF
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.reports import changes_since, place_of, report_of
from bot.flows.session import FormSession
from bot.flows.understanding import danger_unsettled, settle_danger
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.handlers.intake import receipts, screen, similar, which_place
from bot.handlers.intake.reporting import LISTED
from bot.handlers.intake.unconfirmed_cards import ring_again
from bot.problem import Problem
from bot.reading.reports.remarks import read_remarks
from storage.cases import Case
from storage.categories import Category
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.people import Person
from storage.unconfirmed import Origin, Unconfirmed

FOR_ITEM = "unconfirmed:"  # begins the subject of a draft in which the desk completes a 待確認 item


def session_of(context: Context, draft: Draft) -> FormSession:
    """Whoever its owner is. `forms.open_session` is for the owner's own turn, and checks their role."""
    return FormSession(forms.FORM_HOOKS[draft.form].form, draft, context.township, context.now)


def can_be_a_case(session: FormSession) -> bool:
    """It has a kind and a place. With nobody to ask, an unsure kind will do."""
    answers = session.answers
    if "place" not in answers or answers["place"].get("vague") or answers.get("elsewhere"):
        return False
    if answers.get("maybe") not in (None, Category.OTHER) and not answers.get("no_incident"):
        session.guess("category", None if "category" in answers else answers["maybe"])
    return "category" in answers


async def file(context: Context, reporter: Person, session: FormSession, *, incomplete: bool) -> Case:
    """Makes the draft a case, or brings its case up to date."""
    draft = session.draft
    if "real" in draft.guessed and not draft.case_id and not await context.in_drill():
        session.answers.pop(
            "real", None
        )  # the drill has ended since, and nobody said that this was part of it
    report, photos = report_of(session, incomplete=incomplete), session.answers.get("photos", [])
    if case := await Case.find(context.db, draft.case_id):
        changes = changes_since(session, case.answers if draft.passed is None else draft.passed)
        if changes.answers or changes.life_at_risk is not None or case.incomplete != incomplete:
            await filing.amend(context, reporter, case, report, changes, photos)
    else:
        case = await filing.file_case(context, reporter, report, photos)
        draft.case_id = case.id
        draft.history.clear()  # what the crew already has cannot be gone back over
        await _complete_the_item(context, reporter, draft, case)
        await _note_the_doubt(context, session, case)
    draft.passed = copy.deepcopy(session.values)
    if not danger_unsettled(session.answers):
        await unconfirmed.settle(
            context, reporter, draft.id, "dispatched" if session.life_at_risk else "filed"
        )
    return await lookup.survivor(context, await Case.get(context.db, case.id))


async def answer_danger(context: Context, actor: Person | None, draft: Draft, at_risk: bool) -> Case | None:
    """Yes sends rescuers at once. With no actor, nobody answered in time. Returns the case, if any."""
    session, owner = session_of(context, draft), await Person.at(context.db, draft.owner)
    reporter, item = owner or actor, await Unconfirmed.open(context.db, draft.id)
    settle_danger(session, at_risk)
    await unconfirmed.settle(context, actor, draft.id, "dispatched" if at_risk else "no_danger")
    if (case := await Case.find(context.db, draft.case_id)) and reporter:
        case = await lookup.survivor(context, case)
        if at_risk:
            case.people = max(case.people or 0, session.answers.get("people", 0)) or None
            await rescue.escalate(context, actor or reporter, case)
        if draft.passed is not None:
            draft.passed = copy.deepcopy(session.values)
    elif at_risk and reporter:
        case = await file(context, reporter, session, incomplete=True)
    elif item and item.origin == "report" and draft.passed is not None:  # it has waited its quiet minutes
        await _deliver(context, owner, session)
    draft.alarmed_at = (draft.alarmed_at or context.now) if at_risk else None
    await draft.save(context.db)
    return case


@button("danger")
async def pressed_danger(turn: Turn, draft_id: int, at_risk: int) -> None:
    """The reporter's own word on whether a life is at risk."""
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or draft.form not in (REPORT.name, RELAYED.name):
        raise Problem("flow.not_yours")
    if not (draft.is_open or draft.case_id):
        raise Problem(f"flow.already_{draft.state}")
    turn.chat, session = turn.update.chat, session_of(turn, draft)
    if await Unconfirmed.open(turn.db, draft.id) or (at_risk and draft.case_id):
        await answer_danger(turn, turn.person, draft, bool(at_risk))
    else:
        before = session.snapshot()
        settle_danger(session, bool(at_risk))
        session.remember(before)
    if draft.is_open:
        await forms.show(turn, session)
    else:
        await turn.reply(await receipts.receipt(turn, await Case.get(turn.db, draft.case_id or 0)))


async def _changed(turn: Turn, session: FormSession) -> None:
    """Possible danger rings the desk at once. Once the desk has a report, it gets each change as it comes."""
    draft, answers = session.draft, session.answers
    await which_place.look_up(turn, session)
    item = await Unconfirmed.open(turn.db, draft.id)
    if danger_unsettled(answers) and not draft.subject.startswith(FOR_ITEM):
        origin = item.origin if item else "report"
        await unconfirmed.put_to_the_desk(
            turn,
            draft,
            origin,
            danger=True,
            dispatches=not (answers.get("elsewhere") or read_remarks(draft.words).supposes),
        )
    elif item and item.danger and not session.life_at_risk:
        await unconfirmed.settle(turn, turn.person, draft.id, "no_danger")
    if (
        draft.case_id
        or draft.passed is not None
        or answers.get("no_incident")
        or (item and session.life_at_risk)
    ):
        await _deliver(turn, turn.person, session)
    await turn.refresh(Card("unconfirmed", draft.id))


async def _deliver(context: Context, reporter: Person | None, session: FormSession) -> None:
    draft = session.draft
    if reporter and not draft.case_id and await _is_talk_of_a_known_rescue(context, reporter, session):
        return
    if reporter and (draft.case_id or session.life_at_risk or can_be_a_case(session)):
        await file(context, reporter, session, incomplete=True)
        return
    if draft.subject.startswith(FOR_ITEM):  # that item is still waiting
        draft.passed = copy.deepcopy(session.values)
        return
    origin: Origin = "report" if reporter else "stranger"  # they may have left the roster since
    is_new = await unconfirmed.put_to_the_desk(context, draft, origin, danger=session.life_at_risk)
    if not is_new and draft.passed not in (None, session.values):
        await ring_again(context, draft)
    draft.passed = copy.deepcopy(session.values)


async def _is_talk_of_a_known_rescue(context: Context, reporter: Person, session: FormSession) -> bool:
    """In a group several people speak of one house. All but the first add to its case."""
    draft, key = session.draft, place_of(session).get("address_key", "")
    if (
        draft.chat == draft.owner
        or "號" not in key
        or not session.life_at_risk
        or session.answers.get("is_another")
    ):
        return False
    if not (case := await Case.rescue_at(context.db, key)):
        return False
    await filing.follow_up(context, reporter, case, draft.words, session.answers.get("photos", []))
    draft.case_id, draft.state, draft.passed = case.id, "submitted", copy.deepcopy(session.values)
    await unconfirmed.settle(context, reporter, draft.id, "added")
    return True


async def _pass_on(turn: Turn, session: FormSession) -> None:
    """Without 送出, or with it while something is missing."""
    draft, on_roster = session.draft, ROSTER(turn.person, turn.township)
    if not session.values.keys() - {"real"}:
        if turn.update.key:  # they asked to send it, and there is nothing yet
            await forms.show(turn, session)
        return
    for sibling in await _listed_with(turn, draft) if turn.update.key else []:
        await _send_quietly(turn, sibling)
    await _deliver(turn, turn.person if on_roster else None, session)
    await forms.watch(turn, session)
    if (
        session.life_at_risk and "place" not in session.answers
    ):  # the place that we now ask for must come here
        await Draft.park_others(turn.db, draft.owner, draft.id)
        draft.state, draft.touched_at = "active", turn.sent_at
    if on_roster:
        await turn.reply(await forms.drawn(turn, session))


async def _withdraw(turn: Turn, session: FormSession) -> None:
    draft, item = session.draft, await Unconfirmed.open(turn.db, session.draft.id)
    if not (item or draft.case_id) and session.life_at_risk and turn.read(draft.words).life_at_risk:
        await unconfirmed.put_to_the_desk(
            turn, draft, "report"
        )  # a person checks danger, whoever takes it back
    elif not (item and item.danger):
        await unconfirmed.settle(turn, turn.person, draft.id, "withdrawn")
    else:
        item.dispatch_at = None
        await item.save(turn.db)
        await unconfirmed.watch(turn, item)
        await turn.refresh(Card("unconfirmed", draft.id))
    if case := await Case.find(turn.db, draft.case_id):
        await withdraw_case(turn, case)


async def withdraw_case(turn: Turn, case: Case) -> None:
    ended = await filing.withdraw(turn, turn.person, case)
    text = turn.t("report.withdrawn_whole" if ended else "report.withdrawn", number=case.number)
    await turn.reply(Message(text=text, drill=case.drill))


@forms.submitted(REPORT, draw=screen.draw, changed=_changed, unfinished=_pass_on, cancelled=_withdraw)
@forms.submitted(RELAYED, STAFF, draw=screen.draw, changed=_changed, unfinished=_pass_on, cancelled=_withdraw)
async def submit(turn: Turn, session: FormSession) -> None:
    draft = session.draft
    others = [
        await _send_quietly(turn, each) for each in await _listed_with(turn, draft) if each.id < draft.id
    ]
    case = await file(turn, turn.person, session, incomplete=False)
    later = [
        await _send_quietly(turn, each) for each in await _listed_with(turn, draft) if each.id > draft.id
    ]
    if others or later:
        await turn.reply(await receipts.receipt_for_several(turn, [*others, case, *later]))
        return
    message = await receipts.receipt(turn, case)
    if danger_unsettled(session.answers) and await Unconfirmed.open(turn.db, draft.id):
        message.text = lines(message.text, turn.t("flow.question", ask=turn.t("field.life_at_risk.ask")))
        message.buttons.insert(0, screen.danger_buttons(turn, draft.id))
    elif waiting := await _unsent_reports(turn):
        message.text += "\n\n" + turn.t("report.another_waits")
        message.buttons.append([press(turn.t("report.resume_other"), "f", waiting[-1].id, "resume")])
    await turn.reply(message)


async def _listed_with(turn: Turn, draft: Draft) -> list[Draft]:
    """The other open drafts that the same message made."""
    if not draft.subject.startswith(LISTED):
        return []
    mine = await Draft.open_of(turn.db, draft.owner)
    return [each for each in mine if each.subject == draft.subject and each.id != draft.id]


async def _send_quietly(turn: Turn, draft: Draft) -> Case | None:
    """Returns its case, or None if it went to the desk instead."""
    session = session_of(turn, draft)
    if session.missing:
        await _deliver(turn, turn.person, session)
        await forms.watch(turn, session)
    else:
        await file(turn, turn.person, session, incomplete=False)
        await forms.end(turn, draft, "submitted")
    await draft.save(turn.db)
    return await Case.find(turn.db, draft.case_id)


async def _note_the_doubt(context: Context, session: FormSession, case: Case) -> None:
    """A crew sent to 地點不明 should know where the reporter last was."""
    if isinstance(earlier := await similar.told_before(context, session), Case):
        where = case_text.place(context, earlier, 60)
        await context.log("case.maybe_same", None, case, words=where, other=earlier.number)


async def _complete_the_item(context: Context, actor: Person, draft: Draft, case: Case) -> None:
    if draft.subject.startswith(FOR_ITEM):
        original = await Draft.find(context.db, int(draft.subject.removeprefix(FOR_ITEM)))
        if original and not original.case_id:
            await unconfirmed.settle(
                context, actor, original.id, "dispatched" if case.life_at_risk else "filed"
            )
            await hand_over(context, original, case)


async def hand_over(context: Context, draft: Draft, case: Case) -> None:
    """The desk has made the draft part of this case. Its writer is told, and hears how it ends."""
    draft.case_id, draft.state = case.id, "submitted"
    await draft.save(context.db)
    await Deadline.disarm(context.db, "draft", draft.id)
    await receipts.tell_the_writer(context, draft, case)


async def _unsent_reports(turn: Turn) -> list[Draft]:
    unsent = await Draft.open_of(turn.db, turn.update.sender or "")
    reports = [each for each in unsent if each.form in (REPORT.name, RELAYED.name)]
    return [each for each in reports if each.said and each.passed is None and not each.case_id]
