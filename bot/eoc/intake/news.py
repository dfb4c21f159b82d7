"""What a telling may do to a case that is already filed.

Its words are always passed on. They change facts, take an order or note an arrival only when the case is
beyond doubt. Ending, holding or lowering is only ever offered, as a press that names the case.
"""

from contextlib import suppress
from typing import Final

from bot.chat import lines
from bot.eoc.cases import corrections, duplicates, holds, lookup, rescue, ring_backs, working
from bot.eoc.cases.access import Overtaken, is_in_its_team, leads
from bot.eoc.centre import Centre
from bot.eoc.intake import filing
from bot.eoc.intake.facts import changes_between, facts_of
from bot.eoc.intake.understanding import Understood, read_telling
from bot.eoc.rescues import endings, urgency
from bot.eoc.rights import DESK
from bot.problem import Problem
from bot.reading.reports.remarks import read_remarks
from bot.reading.reports.rescue_words import left_behind
from bot.reading.reports.voices import leading_name
from storage.attachments import Attachment
from storage.cases import Caller, Case, Changes, Status
from storage.people import SMS, Person
from storage.tellings import Act, Facts, Origin, Part, Telling, Tie

_FIGURES: Final = ("people", "depth_cm")
_AT_ONCE = (Act.ACCEPT, Act.ARRIVE, Act.SUPPORT)


async def tie(centre: Centre, telling: Telling, case: Case, how: Tie) -> None:
    """From here on it is read as news of this case."""
    if not (case.merged_into and duplicates.are_apart(case, await lookup.survivor(centre, case))):
        case = await lookup.survivor(centre, case)
    telling.case_id, telling.tie, telling.candidates = case.id, how, []
    telling.start = telling.given = facts_of(case)


async def pass_on(centre: Centre, telling: Telling, told: Understood, *, escalate: bool) -> None:
    """Whatever the case has not had yet. With `escalate`, a life at risk makes it a rescue."""
    own, sender = await Case.get(centre.db, telling.case_id or 0), await Person.at(centre.db, telling.owner)
    if sender and told.facts.life_at_risk and escalate and not own.life_at_risk:
        await duplicates.separate_for_a_rescue(centre, sender, own)
    case, fresh = await lookup.survivor(centre, own), _take_fresh(telling)
    words, attachments = _words_and_attachments(fresh)
    if telling.tie is Tie.OWN and case.id == own.id:
        case.description = told.facts.description or case.description
        await case.save(centre.db)
    if not sender:
        await filing.follow_up(centre, None, case, words, attachments, Changes())
        return
    if told.states_a_place and not (
        told.corrects or working.is_on(sender, case) or telling.tie is Tie.PICKED
    ):
        await case.add_reporter(centre.db, sender.id)  # they have told of that house too
    if other := _another_caller(centre, telling, told):
        await ring_backs.add_caller(centre, case, other)
    changes, correcting = await _changes(centre, sender, telling, told, case, escalate)
    is_plain = telling.tie is not Tie.PICKED and not any(part.transcribed for part in fresh)
    at_once = [each for each in _AT_ONCE if is_plain and (each is Act.SUPPORT or not _is_texted(telling))]
    is_a_slip = is_plain and case.life_at_risk and not left_behind(words)
    if is_a_slip and Act.UNFINISH in await acts_asked_for(centre, sender, case, words):
        await working.take_again(centre, sender, case)  # that only raises the danger, so it needs no press
    asked = await acts_asked_for(centre, sender, case, lines(*(part.text for part in fresh)))
    standing = await acts_asked_for(centre, sender, case, telling.words)
    telling.offers = [each for each in dict.fromkeys([*correcting, *standing, *asked]) if each not in at_once]
    if not (telling.is_news and is_crew(sender, case)):
        await filing.follow_up(centre, sender, case, words, attachments, changes)
    else:
        await corrections.correct(centre, sender, case, changes)
        if Act.SUPPORT in asked and is_plain:
            await Attachment.attach(centre.db, attachments, case.id, "during")
        elif attachments or (words and not read_remarks(words).takes):
            await working.note_progress(centre, sender, case, words, attachments)
    raises_it = escalate and told.is_new_danger and telling.is_news and telling.tie is not Tie.PICKED
    if raises_it and await rescue.escalate(centre, sender, await Case.get(centre.db, case.id)):
        await urgency.hear(centre, case, words)
    for each in [each for each in asked if each in at_once]:
        with suppress(Overtaken):
            await _do(centre, sender, await Case.get(centre.db, case.id), each, words)


async def pass_on_to_each(centre: Centre, telling: Telling) -> None:
    """While nobody has said which case is meant, the words go on under every candidate's number."""
    words, attachments = _words_and_attachments(_take_fresh(telling))
    if attachments or (words and not read_remarks(words).takes):
        sender, words = await Person.at(centre.db, telling.owner), words or centre.township.t("report.media")
        await centre.log("intake.in_doubt", sender, words=words, cases=telling.candidates)


async def acts_asked_for(centre: Centre, sender: Person, case: Case, words: str) -> list[Act]:
    """Those that the words seem to ask for, and that this person may do to the case as it stands."""
    said, in_hand = read_remarks(words), case.status in (Status.ASSIGNED, Status.ACCEPTED)
    is_theirs = in_hand and is_crew(sender, case)
    does_lead = in_hand and leads(sender, case)
    asked = {
        Act.ACCEPT: is_theirs
        and case.status == Status.ASSIGNED
        and (said.takes or said.going)
        and not said.refuses,
        Act.ARRIVE: is_theirs and said.arrived and not case.arrived_at,
        Act.SUPPORT: is_theirs and said.needs_support,
        Act.FINISH: does_lead and (said.done or said.freed),
        Act.UNFINISH: case.status == Status.DONE and leads(sender, case) and said.not_done,
        Act.HOLD: does_lead and said.waits_for_wind and holds.can_wait(case) and not case.hold,
        Act.RELEASE: does_lead and said.resumes and bool(case.hold),
        Act.DECLINE: is_theirs and said.refuses,
        Act.WITHDRAW: case.is_open
        and said.withdraws
        and not does_lead
        and sender.id in await case.reporter_ids(centre.db),
    }
    return [act for act, wanted in asked.items() if wanted]


async def confirm(centre: Centre, actor: Person, telling: Telling, case: Case, act: Act | None) -> None:
    """A press that names the case: the telling is about it, and `act` is to be done."""
    if not (await Person.at(centre.db, telling.owner) == actor or DESK(actor, centre.township)):
        raise Problem("flow.not_yours")
    if case.id not in (telling.case_id, *telling.candidates):
        raise Overtaken
    if telling.candidates:
        await tie(centre, telling, case, Tie.CERTAIN)
        for part in telling.parts:
            part.passed_on = False
        await pass_on(centre, telling, read_telling(telling, centre.township), escalate=True)
    elif act is Act.CORRECT and Act.CORRECT in telling.offers:
        facts = read_telling(telling, centre.township).facts
        changes = changes_between(telling.given or Facts(), facts, centre.township)
        await corrections.correct(centre, actor, await lookup.survivor(centre, case), changes)
        telling.given = facts
    elif act not in telling.offers:
        raise Overtaken
    if act and act in telling.offers:
        await _do(
            centre,
            actor,
            await lookup.survivor(centre, await Case.get(centre.db, case.id)),
            act,
            telling.words,
        )
        telling.offers.remove(act)
        telling.tie = Tie.CERTAIN if telling.tie is Tie.PICKED else telling.tie  # the press named the case
    await telling.save(centre.db)


async def undo(centre: Centre, telling: Telling) -> bool:
    """Puts back the facts that it changed, and says whether there were any. It changes none from here on."""
    sender, start, given = await Person.at(centre.db, telling.owner), telling.start, telling.given
    telling.given, telling.offers, telling.tie = start, [], Tie.PICKED
    if not (sender and telling.case_id and start and given):
        return False
    case = await lookup.survivor(centre, await Case.get(centre.db, telling.case_id))
    changes = changes_between(given, start, centre.township)
    changes.life_at_risk = None
    changes.cleared = [name for name in _FIGURES if getattr(given, name) and not getattr(start, name)]
    if was_raised := bool(given.life_at_risk and not start.life_at_risk and rescue.is_under_way(case)):
        with suppress(Overtaken):  # the desk has made it a rescue too
            await rescue.take_back(centre, sender, case)
    return await corrections.correct(centre, sender, case, changes) or was_raised


async def untie(centre: Centre, telling: Telling) -> None:
    """It was taken for news, and is a report of its own. Whoever was told is told that too."""
    if telling.case_id:
        await undo(centre, telling)
    sender = await Person.at(centre.db, telling.owner)
    for case in await Case.among(centre.db, [telling.case_id] if telling.case_id else []):
        await centre.log("case.disowned", sender, case, words=telling.words)
    await Attachment.attach(centre.db, telling.attachments, None, "before")
    telling.start = Facts(real=False) if await centre.in_drill() else None
    telling.case_id = telling.tie = telling.given = None
    telling.candidates, telling.state = [], "open"


def is_crew(person: Person, case: Case) -> bool:
    is_of_its_unit = person.unit in case.units and (
        person.id != case.reporter_id or person.id == case.taker_id
    )
    return is_of_its_unit or is_in_its_team(person, case)


async def _changes(
    centre: Centre, sender: Person, telling: Telling, told: Understood, case: Case, escalate: bool
) -> tuple[Changes, list[Act]]:
    """Those to make now, or else the offer to make them."""
    facts, given = told.facts.model_copy(), telling.given or Facts()
    if (told.is_new_danger and not escalate) or not case.is_open:
        facts.life_at_risk = given.life_at_risk
    if telling.is_news and is_crew(sender, case) and case.has_place and not told.corrects:
        facts.place = given.place  # a crew's pin is where the crew is
    if _another_caller(centre, telling, told):
        facts.caller, facts.caller_phone = given.caller, given.caller_phone
    changes = changes_between(given, facts, centre.township)
    is_trusted = await corrections.may_correct(centre, sender, case) and not (
        _is_texted(telling) and is_crew(sender, case)
    )
    if telling.tie is Tie.PICKED or not is_trusted:
        is_a_change = any(
            (changes.place, changes.people, changes.depth_cm, changes.category, changes.caller_phone)
        )
        return Changes(), [Act.CORRECT] if is_a_change else []
    telling.given = facts
    return changes, []


async def _do(centre: Centre, actor: Person, case: Case, act: Act, words: str) -> None:
    match act:
        case Act.ACCEPT:
            await working.accept(centre, actor, case)
        case Act.ARRIVE:
            await working.arrive(centre, actor, case)
        case Act.SUPPORT:
            await working.ask_for_support(centre, actor, case, words)
        case Act.FINISH:
            await endings.report_in_words(centre, actor, case, words, [])
        case Act.UNFINISH:
            await working.take_again(centre, actor, case)
        case Act.HOLD:
            await holds.hold(centre, actor, case, "wind")
        case Act.RELEASE:
            await holds.resume(centre, actor, case)
        case Act.DECLINE:
            await working.decline(centre, actor, case)
        case Act.WITHDRAW:
            await filing.withdraw(centre, actor, case)


def _another_caller(centre: Centre, telling: Telling, told: Understood) -> Caller | None:
    """A second phone number is a second caller's, unless the words correct the first."""
    first, said = telling.start or Facts(), centre.township.read(telling.words, telling.started_at)
    is_more = telling.is_news and not told.corrects and (first.caller_phone or not first.source)
    if not (is_more and telling.origin is Origin.CALL and said.phone and said.phone != first.caller_phone):
        return None
    return Caller(name=said.caller or leading_name(telling.words, said.address) or "", phone=said.phone)


def _take_fresh(telling: Telling) -> list[Part]:
    fresh = [part for part in telling.parts if not part.passed_on]
    for part in fresh:
        part.passed_on = True
    return fresh


def _words_and_attachments(parts: list[Part]) -> tuple[str, list[int]]:
    return lines(*(part.with_its_pin for part in parts)), [p.attachment_id for p in parts if p.attachment_id]


def _is_texted(telling: Telling) -> bool:
    """Anyone can put a crew's number on a text message."""
    return telling.owner.startswith(f"{SMS}:")
