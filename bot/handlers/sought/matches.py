"""Looks for matches whenever either side changes, asks the desk about them, and says whom to ring."""

from typing import Final

from bot.chat import Button, Card, Message, clip, lines, press, rows
from bot.eoc.cases import working
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.eoc.sought import matching, missing, seeking
from bot.eoc.sought.seeking import Lead, Sought
from bot.handlers.attention import chasing
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import button, deadline, job, on_logged, view
from bot.handlers.rescues import endings
from bot.handlers.sought import text
from storage import matches
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry, Revision
from storage.log import LogLine
from storage.matches import Match
from storage.outbox import Priority
from storage.people import Person

_MATCH: Final = "match_sought"  # the deadline and the job
_SHOWN, _CASES_OFFERED, _ENQUIRERS_SHOWN = 4, 10, 40


@on_logged("entry.*", "register.imported", "case.finished", "case.unaccounted", "case.corrected")
async def look_again(context: Context, line: LogLine) -> None:
    """By way of a deadline, so that a run of changes costs one search."""
    concerns = line.facts.get("form", seeking.SOUGHT) in (seeking.SOUGHT, *matching.LOOKED_IN)
    if concerns and await matches.anyone_sought(context.db) and not await Deadline.of(context.db, _MATCH, ""):
        await Deadline.arm(context.db, _MATCH, "", context.now)


@deadline(_MATCH)
async def start_looking(context: Context, due: Deadline) -> None:
    await context.later("match_sought")


@job(_MATCH)
async def look(services: Services) -> None:
    async with services.database.snapshot() as db:
        found = await matching.likely(Centre(db, services.clock.now(), services.township))
    async with services.context() as context:
        if await matching.suggest(context, found):
            desk = await staffing.duty_officers(context)
            await chasing.chase(context, Card("likely_sought", 0), desk, Priority.CARD)


@view("likely_sought")
async def draw_suggestions(context: Context, subjects: list[str], chat: str) -> Message | None:
    """One card for them all, the newest first. Only the desk's own chats get the names."""
    t, waiting = context.t, [each for each in await seeking.current(context) if each.suggested]
    if not waiting:
        return None
    title, everything = t("sought.likely", count=len(waiting)), press(t("sought.decide"), "likely_sought")
    if not await _is_the_desks(context, chat):
        return Message(title=title, text=t("sought.decide_how"), buttons=[[everything]])
    waiting.sort(key=lambda person: -max(lead.match.id for lead in person.suggested))
    texts, buttons = [], []
    for person in waiting[:_SHOWN]:
        lead = person.suggested[0]
        texts.append(
            lines(text.who(context, person.entry), t("sought.may_be", lead=await text.lead(context, lead)))
        )
        buttons.append(_verdicts(context, lead, clip(f"#{person.entry.serial} {person.name}", 10)))
    more = [[everything]] if waiting[_SHOWN:] else []
    drills = await seeking.drill_ids(context)
    drill = all(person.entry.event_id in drills for person in waiting)
    return Message(title=title, text="\n\n".join(texts), buttons=[*buttons, *more], drill=drill)


@button("likely_sought", DESK)
async def show_suggestions(turn: Turn) -> None:
    await turn.go_private()
    await turn.reply(await draw_suggestions(turn, [], turn.chat) or turn.t("sought.none_to_decide"))


@button("sought_match", DESK)
async def decide(turn: Turn, sought_id: int, match_id: int, same: int) -> None:
    await turn.go_private()
    person = await matching.decide(turn, turn.person, sought_id, match_id, same=bool(same))
    message = await _progress(turn, person)
    if not same:
        message.buttons.append([press(turn.t("sought.undo_refusal"), "sought_match", sought_id, match_id, 1)])
    if any(each.suggested for each in await seeking.current(turn) if each.entry.id != sought_id):
        message.buttons.append([press(turn.t("sought.decide"), "likely_sought")])
    await turn.reply(message)


@button("sought", DESK)
async def show_progress(turn: Turn, sought_id: int) -> None:
    await turn.go_private()
    await turn.reply(await _progress(turn, await seeking.one(turn, sought_id)))


@on_logged("entry.corrected", "entry.voided", "entry.restored")
async def tell_of_a_change(context: Context, line: LogLine) -> None:
    """The desk hears when staff find someone, and when the entry that accounted for someone changes."""
    if line.facts["form"] not in (seeking.SOUGHT, *matching.LOOKED_IN):
        return
    entry = await Entry.get(context.db, line.facts["entry_id"])
    ids = [match.sought_id for match in await Match.confirmed_with(context.db, entry.id)]
    if line.kind == "entry.corrected":
        before = (await Revision.of(context.db, entry.id))[-1].answers
        if all(before.get(key) == entry.answers.get(key) for key in ("found", "state", "outcome")):
            return
        ids += [entry.id] if entry.form == seeking.SOUGHT else []
    for sought_id in ids:
        await context.tell(await staffing.duty_officers(context), Card("sought", sought_id))


@view("sought")
async def draw_progress(context: Context, subjects: list[str], chat: str) -> Message | None:
    person = await seeking.one(context, int(subjects[0]))
    is_shown = not person.entry.voided and await _is_the_desks(context, chat)
    return await _progress(context, person) if is_shown else None


async def _progress(context: Context, person: Sought) -> Message:
    t, entry, status = context.t, person.entry, person.status
    texts, buttons = [text.who(context, entry)], []
    if "found" in entry.answers:
        texts.append(t(f"form.sought.found.options.{entry.answers['found']}"))
    texts += [t("sought.is", lead=await text.lead(context, lead)) for lead in person.confirmed[-_SHOWN:]]
    for n, lead in enumerate(person.suggested[:_SHOWN], 1):
        texts.append(f"{n}. " + t("sought.may_be", lead=await text.lead(context, lead)))
        buttons.append(_verdicts(context, lead, str(n)))
    asked = [f"☎️ {each.name} {each.phone or ''}".strip() for each in await seeking.enquirers(context, entry)]
    texts += [
        t(f"sought.enquirers.{status}" if asked else "sought.enquirers.none"),
        *asked[:_ENQUIRERS_SHOWN],
    ]
    if asked[_ENQUIRERS_SHOWN:]:
        buttons.append([press(t("form.enquiry.title"), "entries", seeking.ENQUIRY, entry.id, 0)])
    if status == "found":
        for lead in person.confirmed:
            if lead.says == "missing":
                texts.append(t("sought.still_in_the_toll"))
                buttons.append([press(t("losses.change_state"), "casualty_state", lead.source.id)])
        for case in await seeking.cases_at_home(context, person):
            if case.life_at_risk:
                texts.append(t("sought.rescue_there", number=case.number, count=case.remaining))
                buttons.append([_to_settle(context, case)])
    last = [
        press(t("sought.undo"), "sought_match", entry.id, each.match.id, 0) for each in person.confirmed[-1:]
    ]
    last += [press(t("sought.declare"), "sought_missing", entry.id, 0)] if status == "sought" else []
    return Message(
        title=t(f"sought.title.{status}"),
        text=lines(*texts),
        buttons=[*buttons, [*last, press(t("register.open"), "entry", entry.id)]],
        drill=entry.event_id in await seeking.drill_ids(context),
    )


def _to_settle(context: Context, case: Case) -> Button:
    """Finding one person never ends a rescue that is for more."""
    if case.remaining > 1:
        return press(context.t("register.to_case", number=case.number), "open", case.id)
    return press(context.t("sought.settle", number=case.number), "sought_settle", case.id)


@case_button("sought_settle", DESK)
async def settle_the_rescue(turn: Turn, case: Case) -> None:
    if case.remaining > 1:  # more were told of since the button was drawn
        await turn.reply(Card("case", case.id))
    elif case.unsettled:
        await endings.settle(turn, case, "safe")
    else:
        working.check_in_hand(turn.person, case)
        await endings.begin(turn, case, "")


@button("sought_missing", DESK)
async def declare_missing(turn: Turn, sought_id: int, case_id: int) -> None:
    """A casualty belongs to a case, so the first press asks which."""
    await turn.go_private()
    if case_id:
        await missing.declare(turn, turn.person, sought_id, await Case.get(turn.db, case_id))
        await show_progress(turn, sought_id)
        return
    t, person = turn.t, await seeking.changeable(turn, sought_id)
    cases = await seeking.cases_at_home(turn, person) or await Case.latest_open(turn.db, _CASES_OFFERED)
    choices = [
        press(clip(case_text.one_line(turn, case), 30), "sought_missing", sought_id, case.id)
        for case in cases[:_CASES_OFFERED]
    ]
    asked = t("sought.which_case", who=text.who(turn, person.entry))
    await turn.reply(Message(text=asked, buttons=rows([*choices, offer(t, "phone")], 1)))


def _verdicts(context: Context, lead: Lead, which: str) -> list[Button]:
    match = lead.match
    return [
        press(context.t("sought.same", which=which), "sought_match", match.sought_id, match.id, 1),
        press(context.t("sought.not_them", which=which), "sought_match", match.sought_id, match.id, 0),
    ]


async def _is_the_desks(context: Context, chat: str) -> bool:
    reader = await Person.at(context.db, chat)
    return bool(reader and DESK(reader, context.township))
