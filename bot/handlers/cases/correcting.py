"""更正 and 不是救援 in the chat, and moving cases into an event."""

import copy
from datetime import timedelta

from bot.chat import Message, lines, press
from bot.eoc.cases import bulk, corrections, lookup, rescue
from bot.eoc.intake.facts import changes_between, facts_of
from bot.eoc.people import staffing
from bot.eoc.rights import DESK, ROSTER
from bot.flows.forms.cases import CORRECTION
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.browsing import open_case
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged
from bot.handlers.intake import messages
from bot.problem import NotACommand, Problem
from storage.bundles import Bundle
from storage.cases import Case, Status
from storage.events import Event
from storage.log import LogLine
from storage.people import Person
from storage.tellings import Facts

_RECENT, _NAMED, _EVENTS_OFFERED = timedelta(days=2), 10, 6


@command("amend", section="cases", order=4)
async def correct_by_number(turn: Turn, words: str = "") -> None:
    """Opens the form for 更正 and a case number. With other words, the message is no command."""
    if not words:
        raise Problem("correction.which")
    number, *rest = words.split(maxsplit=1)
    if not lookup.is_number(number) or "".join(rest).startswith(("號", "人", "個", "位")):
        raise NotACommand("correction.which")
    case = await corrections.correctable(turn, turn.person, await lookup.case_numbered(turn, number))
    keyword = turn.t("command.amend.keyword")
    await (messages.hear(turn, f"{keyword} {rest[0]}", about=case) if rest else start(turn, case))


@case_button("amend", ROSTER)
async def start(turn: Turn, case: Case) -> None:
    case = await corrections.correctable(turn, turn.person, case)
    await turn.go_private()
    session = await forms.new_session(turn, CORRECTION, subject=str(case.id), heading=case.number)
    facts = facts_of(case).answers
    session.answers.update({field.key: facts[field.key] for field in CORRECTION.fields if field.key in facts})
    if DESK(turn.person, turn.township):
        events = {str(event.id): event.name for event in await Event.recent(turn.db, _EVENTS_OFFERED)}
        events |= {"0": turn.t("correction.no_event")}
        own = await Event.find(turn.db, case.event_id)
        session.picks["event"] = list(events.items())
        session.answers["event"] = {"id": str(case.event_id or 0), "name": own.name if own else events["0"]}
        session.answers["real"] = not case.drill
    session.draft.skipped = [field.key for field in CORRECTION.fields]
    session.draft.passed = copy.deepcopy(session.values)
    await forms.show_corrections(turn, session)


@forms.submitted(CORRECTION)
async def correct(turn: Turn, session: FormSession) -> None:
    case = await corrections.correctable(
        turn, turn.person, await Case.get(turn.db, int(session.draft.subject))
    )
    changes = changes_between(Facts(**session.draft.passed or {}), Facts(**session.values), turn.township)
    event, words = changes.answers.pop("event", None), changes.answers.pop("words", "")
    changes.event_id, changes.life_at_risk = (
        int(event["id"]) if event else None,
        changes.answers.get("life_at_risk"),
    )
    await corrections.correct_and_log(turn, turn.person, case, changes, words)
    session.draft.case_id = case.id
    await open_case(turn, case)


@case_button("no_rescue", DESK)
async def ask_to_confirm(turn: Turn, case: Case) -> None:
    rescue.check_may_downgrade(turn, turn.person, case)
    t = turn.t
    answers = [
        press(t("correction.confirm"), "no_rescue_confirmed", case.id),
        press(t("decide.leave"), "leave", case.id),
    ]
    text = lines(case_text.one_line(turn, case), t("correction.no_rescue_means"))
    title = t("correction.no_rescue_ask", number=case.number)
    await turn.reply(Message(title=title, text=text, buttons=[answers], drill=case.drill))


@case_button("no_rescue_confirmed", DESK)
async def downgrade(turn: Turn, case: Case) -> None:
    await rescue.downgrade(turn, turn.person, case)
    text = turn.t(
        "correction.downgraded", number=case.number, name=turn.person.name, state=case_text.state(turn, case)
    )
    await turn.redraw(Message(text=text, buttons=[[press(case.number, "open", case.id)]], drill=case.drill))


@on_logged("event.opened")
async def offer_recent_cases(context: Context, line: LogLine) -> None:
    """Offers to move cases that ended lately into the new event. Open ones join it by themselves."""
    event, t = await Event.get(context.db, line.event_id or 0), context.t
    cases = [] if event.drill else await Case.outside_events(context.db, context.now - _RECENT)
    if not (cases := [case for case in cases if case.status != Status.REJECTED][: bulk.MOST_AT_ONCE]):
        return
    bundle = await Bundle.of(context.db, [case.id for case in cases])
    message = Message(
        title=t("correction.offer_title", count=len(cases), name=event.name),
        text=lines(
            *(case_text.one_line(context, case, 20) for case in cases[-_NAMED:]), t("correction.offer_hint")
        ),
        buttons=[[press(t("correction.offer_button", count=len(cases)), "adopt_cases", event.id, bundle.id)]],
    )
    opener = await Person.among(context.db, [line.actor_id or 0])
    await context.tell([*opener, *await staffing.duty_officers(context)], message)


@button("adopt_cases", DESK)
async def adopt(turn: Turn, event_id: int, bundle_id: int) -> None:
    event, ids = await Event.get(turn.db, event_id), (await Bundle.get(turn.db, bundle_id)).items
    cases = await Case.among(turn.db, [each for each in ids if isinstance(each, int)])
    cases = await corrections.adopt(turn, turn.person, event, cases)
    await turn.redraw(turn.t("correction.adopted", count=len(cases), name=event.name))
