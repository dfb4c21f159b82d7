"""Notifications: who is told of each thing that happens to a case."""

from datetime import timedelta

from bot.chat import Button, Card, Message, lines, press
from bot.eoc.cases.access import is_in_its_team
from bot.eoc.people import staffing
from bot.eoc.rescues import surge
from bot.eoc.rights import DESK
from bot.handlers.cases import text as case_text
from bot.handlers.cases.cards import DIGEST_SIZE, number_buttons
from bot.handlers.core.attachments import refresh_case
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged, view
from bot.handlers.intake import offers
from bot.handlers.rescues import gathering
from storage import rescues
from storage.attachments import Attachment
from storage.cases import Case, Status, map_link
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person
from storage.tellings import Telling

_MOST_OFFERS = 6
_ANSWERS_GATHER = timedelta(seconds=15)


def urgency(case: Case, routine: Priority = Priority.CARD) -> Priority:
    """Of the case's card or work order."""
    return Priority.RESCUE if case.life_at_risk and case.is_open else routine


def news_urgency(case: Case, routine: Priority = Priority.CARD) -> Priority:
    return Priority.URGENT if case.life_at_risk and case.is_open else routine


async def case_of(context: Context, line: LogLine) -> Case:
    return await Case.get(context.db, line.case_id or 0)


async def crews(context: Context, case: Case, units: list[str], besides: int | None = None) -> list[Person]:
    """A rescue goes to the whole unit, on duty or not. Whoever took the case always hears of it.

    A team that has the case stands for its unit. In a surge, a team gets no case but its own.
    """
    team = await Person.in_team(context.db, case.team_id) if case.team_id and case.unit in units else []
    others = [unit for unit in units if not (case.team_id and unit == case.unit)]
    people = [p for unit in others for p in await staffing.crew(context, unit, everyone=case.life_at_risk)]
    people = [*team, *(gathering.without_teams(people) if await rescues.is_surge(context.db) else people)]
    taker = await Person.find(context.db, case.taker_id)
    people += [taker] if taker and taker.unit in units and not taker.removed else []
    return [person for person in people if person.id != besides]


@on_logged("case.*")
async def keep_cards_current(context: Context, line: LogLine) -> None:
    raised_before = line.kind == "case.overdue" and line.facts["stage"] > 0
    if line.kind not in ("case.reported", "case.rang_back") and not raised_before:
        await refresh_case(context, await case_of(context, line))


@on_logged(
    "case.reported",
    "case.escalated",
    "case.declined",
    "case.unmerged",
    "case.reopened",
    "case.downgraded",
    essential=True,
)
async def post_card(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    if line.kind in ("case.unmerged", "case.reopened", "case.downgraded") and case.status != Status.PENDING:
        return
    card, priority = Card("case", case.id), urgency(case, Priority.APPROVAL)
    if await surge.gathers(context, case):
        await gathering.gather(context, case, card)
    elif priority == Priority.RESCUE:
        await context.announce(card, priority, to_act=await staffing.duty_officers(context))
        await context.tell(await staffing.commanders(context), card, priority)
    elif case.decided_at:  # a standing order has seen to it
        await context.announce(card, Priority.NOTE)
    else:
        await context.announce(card, priority, to_act=await staffing.deciders(context))


@on_logged(
    "case.dispatched",
    "case.approved",
    "case.approved_by_order",
    "case.redirected",
    "case.assisted",
    "case.returned",
    "case.reopened",
    "case.unmerged",
    "case.sent_again",
    "case.taken_from_team",
    essential=True,
)
async def send_orders(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    if line.kind != "case.assisted" and await surge.gathers(context, case):
        await gathering.gather(context, case)
    elif case.status == Status.ASSIGNED or line.kind == "case.assisted":
        units = line.facts.get("added") or ([line.facts["unit"]] if "unit" in line.facts else case.units)
        await context.tell(await crews(context, case, units), Card("order", case.id), urgency(case))


@on_logged(
    "case.redirected",
    "case.rejected",
    "case.relieved",
    "case.declined",
    "case.merged",
    "case.finished",
    "case.downgraded",
    essential=True,
)
async def stand_down(context: Context, line: LogLine) -> None:
    people = await Person.in_units(context.db, line.facts["relieved"])
    await context.tell(
        [p for p in people if p.id != line.actor_id], Card("case_news", line.id), Priority.CARD
    )


@on_logged(
    "case.followed_up",
    "case.relocated",
    "case.withdrawn",
    "case.risk_denied",
    "case.amended",
    "case.corrected",
    "case.cancelled",
    "case.disowned",
    "case.downgraded",
    "case.taken_again",
    essential=True,
)
async def pass_on_news(context: Context, line: LogLine) -> None:
    """An edited card rings no phone, so new words get a message of their own."""
    if line.facts.get("only_refiled"):
        return
    if line.kind != "case.amended" or line.words:
        await _spread(context, line)
    elif line.facts["answered"] and not await Deadline.of(context.db, "amended", line.case_id or 0):
        await Deadline.arm(context.db, "amended", line.case_id or 0, context.now + _ANSWERS_GATHER)


@deadline("amended")
async def pass_on_answers(context: Context, due: Deadline) -> None:
    """How many, where and how badly hurt come a press at a time, and go on as one message."""
    log = await LogLine.of_cases(context.db, [int(due.subject)])
    await _spread(context, [line for line in log if line.kind == "case.amended"][-1])


async def _spread(context: Context, line: LogLine) -> None:
    case, news = await case_of(context, line), Card("case_news", line.id)
    if await surge.gathers(context, case):
        await gathering.gather(context, case, news)
        await context.tell(await crews(context, case, case.assisting, line.actor_id), news, Priority.URGENT)
        return
    said_there = context.origin if line.kind == "case.followed_up" else ""
    await context.announce(news, news_urgency(case, Priority.DESK), besides=said_there)
    if case.is_open:
        await context.tell(await crews(context, case, case.units, line.actor_id), news, news_urgency(case))


@on_logged(
    "case.instructed", "case.absorbed", "case.support_answered", "case.held", "case.resumed", essential=True
)
async def tell_crews(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    if line.kind == "case.absorbed" and await surge.gathers(context, case):
        await gathering.gather(context, case)
        return
    actor = await Person.find(context.db, line.actor_id)
    own_hold = actor.unit if actor and line.kind in ("case.held", "case.resumed") else None
    units = [unit for unit in case.units if unit != own_hold]
    await context.tell(
        await crews(context, case, units, line.actor_id), Card("case_news", line.id), news_urgency(case)
    )


@on_logged("case.progressed", "case.support_asked", "case.assisted", "case.joined", "case.arrived")
async def tell_other_units(context: Context, line: LogLine) -> None:
    """Every unit on a case hears what the others say: it may be that a wire is down in the water."""
    case, actor = await case_of(context, line), await Person.get(context.db, line.actor_id or 0)
    own = case.unit if is_in_its_team(actor, case) else actor.unit
    others = [unit for unit in case.units if unit != own and unit not in line.facts.get("added", [])]
    if case.is_open and (line.words or line.kind != "case.progressed"):
        priority = news_urgency(case) if line.words or line.kind == "case.assisted" else Priority.NOTE
        await context.tell(await crews(context, case, others, actor.id), Card("case_news", line.id), priority)


@on_logged("intake.in_doubt", essential=True)
async def pass_on_words_in_doubt(context: Context, line: LogLine) -> None:
    cases, card = await Case.among(context.db, line.facts["cases"]), Card("maybe_related", line.id)
    sender, is_urgent = await Person.find(context.db, line.actor_id), any(case.life_at_risk for case in cases)
    await context.announce(card, Priority.URGENT if is_urgent else Priority.DESK, gathered=not is_urgent)
    for case in cases:
        units = [unit for unit in case.units if not sender or unit != sender.unit]
        await context.tell(await crews(context, case, units, line.actor_id), card, news_urgency(case))


@on_logged(
    "case.excused",
    "case.progressed",
    "case.finished",
    "case.arrived",
    "case.returned",
    "case.taken_from_team",
)
async def tell_the_desk(context: Context, line: LogLine) -> None:
    """Whatever a crew says, since no word list knows which notes matter. Of routine work it is gathered."""
    case, news = await case_of(context, line), Card("case_news", line.id)
    if case.life_at_risk or (line.kind == "case.excused" and line.facts["unit"] in case.assisting):
        says_something = line.words or line.kind not in ("case.progressed", "case.arrived")
        await context.announce(news, Priority.DESK if says_something else Priority.NOTE)
    elif line.kind == "case.progressed":
        await context.announce(news, Priority.DESK if line.words else Priority.NOTE, gathered=True)


@on_logged("case.finished")
async def ask_for_review(context: Context, line: LogLine) -> None:
    officers = [person for person in await staffing.duty_officers(context) if person.id != line.actor_id]
    await context.tell(officers, Card("case", line.case_id or 0), Priority.NOTE)


@on_logged(
    "case.accepted",
    "case.given",
    "case.finished",
    "case.rejected",
    "case.merged",
    "case.reopened",
    "case.taken_again",
)
async def tell_reporters(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    family = [case, *await case.duplicates(context.db)]
    clerks = {each.reporter_id for each in family if each.is_a_call}  # they get a list to ring back instead
    clerks -= {each.reporter_id for each in family if not each.is_a_call}
    people = await Person.among(context.db, set(await case.reporter_ids(context.db)) - clerks)
    outcome = line.kind in ("case.finished", "case.rejected")
    priority = Priority.CARD if outcome else Priority.NOTE
    await context.tell([p for p in people if p.id != line.actor_id], Card("outcome", case.id), priority)


@view("case_news", merges=DIGEST_SIZE // 2, gathers=True)
async def case_news(context: Context, subjects: list[str], chat: str) -> Message:
    log = await LogLine.among(context.db, map(int, subjects))
    cases = {case.id: case for case in await Case.among(context.db, [line.case_id or 0 for line in log])}
    parts, reader = [], await Person.at(context.db, chat)
    for line in log:
        case = cases[line.case_id or 0]
        moved = line.kind == "case.relocated"
        title = case_text.card_title(context, case) if moved else case_text.title(context, case)
        parts.append(
            lines(
                f"{title}｜{case_text.place(context, case, 60 if moved else 24)}",
                case_text.log_line(context, line, 1500 // len(log)),
                map_link(case.latitude, case.longitude) if moved else "",
                context.t.join(case_text.how_bad(context, case))
                if line.kind in ("case.amended", "case.absorbed")
                else "",
                case_text.attachment_line(context, await Attachment.of_cases(context.db, [case.id]))
                if line.kind in ("case.amended", "case.progressed") and not line.words
                else "",
                context.t("order.stand_down", units=context.t.join(relieved))
                if (relieved := line.facts.get("relieved"))
                else "",
                context.t("teams.stand_down") if _relieves(line, case, reader) else "",
            )
        )
    return Message(
        title=context.t("case.news"),
        text="\n\n".join(parts),
        buttons=[*await _offers(context, log, chat), *number_buttons(list(cases.values()))],
        urgent=any(case.life_at_risk and case.is_open for case in cases.values()),
        drill=all(case.drill for case in cases.values()),
    )


def _relieves(line: LogLine, case: Case, reader: Person | None) -> bool:
    """Whether the line took the case from the reader, or from their team."""
    before = line.facts.get("before") or line.facts
    if not reader or is_in_its_team(reader, case) or line.kind == "case.unaccounted":
        return False
    return reader.id == before.get("taker_id") or (reader.team_id or 0) == before.get("team_id")


async def _offers(context: Context, log: list[LogLine], chat: str) -> list[list[Button]]:
    """The desk may press what the words asked for, as their sender may."""
    reader = await Person.at(context.db, chat)
    if not (DESK(reader, context.township) if reader else await context.is_eoc(chat)):
        return []
    asking = {
        telling.id: telling
        for line in log
        for telling in await Telling.of_case(context.db, line.case_id or 0)
        if telling.offers and line.words and line.words.splitlines()[-1] in telling.words
    }
    return [row for telling in asking.values() for row in await offers.buttons(context, telling)][
        :_MOST_OFFERS
    ]


@view("outcome")
async def outcome(context: Context, subjects: list[str], chat: str) -> Message:
    """A case as its reporter sees it. After a merge, they also hear of it by the number that they know."""
    t, case = context.t, await Case.get(context.db, int(subjects[0]))
    original, person = await Case.find(context.db, case.merged_into), await Person.at(context.db, chat)
    theirs = [
        each.number for each in await case.duplicates(context.db) if person and each.reporter_id == person.id
    ]
    after_photos = [
        item for item in await Attachment.of_cases(context.db, [case.id]) if item.stage == "after"
    ]
    text = lines(
        case_text.one_line(context, case, 100).partition("｜")[2],
        t("outcome.yours_was", numbers=t.join(theirs)) if theirs else "",
        t(
            f"outcome.{'held' if case.is_open and case.hold else case.status}",
            unit=case.team or case.unit,
            number=original and original.number,
        ),
        t("case.line.reason" if case.status == Status.REJECTED else "case.line.outcome", words=case.outcome)
        if case.outcome
        else "",
    )
    return Message(
        title=case_text.title(context, case),
        text=text,
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id)]],
        photos=case_text.photo_paths(after_photos)[:4] if case.done_at else [],
        drill=case.drill,
    )
