"""同一處, 另一處 and 不是這件: a reporter's word on whether two reports are one incident."""

from typing import Any

from bot.eoc.cases import corrections, duplicates
from bot.eoc.intake import filing, unconfirmed
from bot.eoc.intake.matching import SAME_BREATH
from bot.flows.forms.intake import REPORT
from bot.flows.reports import answers_of, changes_since
from bot.flows.session import FormSession
from bot.flows.understanding import danger_unsettled
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.intake import follow_ups, receipts, similar
from bot.handlers.intake.filing import session_of
from bot.handlers.intake.reporting import new_report
from bot.problem import Problem
from bot.reading.reports.sentence import Reading
from storage.cases import Case
from storage.drafts import Draft

_NOT_FACTS = ("same_as", "offered", "is_another", "no_incident", "real", "reported_at")


@button("another_place")
async def another_place(turn: Turn, draft_id: int) -> None:
    session = await _own(turn, draft_id)
    session.answers.pop("same_as", None)
    session.answers["is_another"] = True
    await forms.show(turn, session)


@button("same_place")
async def same_place(turn: Turn, draft_id: int) -> None:
    session = await _own(turn, draft_id)
    earlier = await similar.told_before(turn, session)
    if isinstance(earlier, Case):
        await _join_case(turn, session, earlier, moves=True)
    elif earlier:
        await _join_draft(turn, session, forms.open_session(turn, earlier))
    else:
        await forms.show(turn, session, turn.t("report.no_longer_same"))


@button("add_to")
async def add_to_case(turn: Turn, draft_id: int, case_id: int) -> None:
    """Only to a case that the draft was offered or that is their own, so a forged press reaches no other."""
    session, case = await _own(turn, draft_id), await Case.get(turn.db, case_id)
    nearby = await similar.reported_nearby(turn, session)
    theirs = turn.person.id in (case.taker_id, *await case.reporter_ids(turn.db))
    offered = session.answers.get("offered") == case_id or (nearby and nearby.id == case_id)
    if case.is_open and (theirs or offered):
        await _join_case(turn, session, case, moves=False)
    else:
        await forms.show(turn, session, turn.t("report.no_longer_same"))


@button("not_this_case")
async def not_this_case(turn: Turn, draft_id: int) -> None:
    """The message was taken for news of their last case."""
    news = await Draft.get(turn.db, draft_id)
    if news.owner != turn.update.sender or not news.case_id:
        raise Problem("chat.old_button")
    if news.subject != follow_ups.NEWS:
        raise Problem("report.already_apart")
    turn.chat = turn.update.chat
    await forms.show(turn, await _detach(turn, news))


async def with_the_pin_before(turn: Turn, reading: Reading) -> FormSession | None:
    """If a new incident with no address comes straight after a pin, the pin was for that."""
    if reading.address or turn.update.pin or not (reading.sure or reading.danger):
        return None
    for news in await Draft.recent(turn.db, turn.update.sender or "", follow_ups.REPORT_FORMS, 1):
        only_a_pin = (
            news.subject == follow_ups.NEWS and not news.words and any(s.pinned_at for s in news.said)
        )
        if only_a_pin and turn.sent_at - news.touched_at <= SAME_BREATH:
            return await _detach(turn, news)
    return None


async def _detach(turn: Turn, news: Draft) -> FormSession:
    """Puts back what the message changed on the case, and makes it the beginning of a new report."""
    case, told = await Case.get(turn.db, news.case_id or 0), dict(news.answers)
    news.subject, news.state, news.answers = "", "cancelled", dict(news.passed or {})
    await news.save(turn.db)
    await unconfirmed.settle(turn, turn.person, news.id, "withdrawn")
    undone = changes_since(session_of(turn, news), told)
    if "place" in told and "place" not in news.answers:
        undone.place = {"village": news.answers.get("village")}
    if not await corrections.correct(turn, turn.person, case, undone):
        await turn.log("case.disowned", turn.person, case, words=news.words)
    session = await new_report(turn, REPORT)
    session.draft.said, session.answers["is_another"] = news.said, True
    _retell(session, news.words, told, moves=any(said.pinned_at for said in news.said))
    return session


async def _own(turn: Turn, draft_id: int) -> FormSession:
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or draft.form not in follow_ups.REPORT_FORMS:
        raise Problem("chat.old_button")
    if not draft.is_open:
        raise Problem(f"flow.already_{draft.state}")
    turn.chat = turn.update.chat
    return forms.open_session(turn, draft)


async def _join_case(turn: Turn, session: FormSession, case: Case, *, moves: bool) -> None:
    draft = session.draft
    if own := await Case.find(turn.db, draft.case_id):
        await duplicates.merge(turn, turn.person, own, case, by_its_reporter=True)
    else:
        before = answers_of(case)
        joined = FormSession(
            session.form, draft.model_copy(update={"answers": dict(before)}), turn.township, turn.now
        )
        _add_facts(
            joined,
            session,
            moves=moves or (case.position_source != "pin" and "latitude" in session.answers["place"]),
        )
        await case.add_reporter(turn.db, turn.person.id)
        photos = session.answers.get("photos", [])
        await filing.follow_up(turn, turn.person, case, draft.words, photos, changes_since(joined, before))
        if not danger_unsettled(session.answers):
            await unconfirmed.settle(turn, turn.person, draft.id, "added")
    draft.case_id = case.id
    await forms.end(turn, draft, "submitted")
    await turn.reply(await receipts.receipt(turn, await Case.get(turn.db, case.id), "report.added"))


async def _join_draft(turn: Turn, session: FormSession, earlier: FormSession) -> None:
    """If the later one is a case already it stays, and takes in the earlier."""
    kept, dropped = (session, earlier) if session.draft.case_id else (earlier, session)
    _add_facts(kept, dropped, moves=kept is earlier or "place" not in kept.answers)
    for key in ("description", "photos"):
        if key in dropped.answers:
            kept.answer(key, dropped.answers[key])
    kept.answers.pop("same_as", None)
    kept.draft.said += dropped.draft.said
    await unconfirmed.settle(turn, turn.person, dropped.draft.id, "added")
    await forms.end(turn, dropped.draft, "cancelled")
    await forms.show(turn, kept)


def _add_facts(target: FormSession, source: FormSession, *, moves: bool) -> None:
    """Fills gaps, keeps danger and the larger head count, and takes a more exact place if it `moves`."""
    answers, new, counted = target.answers, source.answers, target.answers.get("people", 0)
    for key in new.keys() - answers.keys() - {*_NOT_FACTS, "description", "photos"}:
        answers[key] = new[key]
    if source.life_at_risk:
        answers["life_at_risk"] = True
    if "people" in new:
        are_more = source.township.read(source.draft.words, source.now).adds_another  # 又有一個
        answers["people"] = counted + new["people"] if are_more else max(counted, new["people"])
    place = new.get("place", {})
    if moves and ("latitude" in place or "號" in place.get("address", "")):
        outside = place.get("outside") or answers["place"].get("outside")
        answers["place"] = place if outside else target.form["place"].merge(answers["place"], place)


def _retell(session: FormSession, words: str, told: dict[str, Any], *, moves: bool) -> None:
    if moves and "latitude" in told.get("place", {}):
        session.answer("place", {key: value for key, value in told["place"].items() if key != "address"})
    if "photos" in told:
        session.answer("photos", told["photos"])
    if words:
        session.take_text(words)
