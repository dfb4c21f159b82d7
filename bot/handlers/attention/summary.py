"""逾時一覽: all that is late, in one silent message that is pinned and edits itself.

Each shift gets a new one, which says what changed since the last. Where nothing can be edited or pinned,
that is also how it stays in sight.
"""

from datetime import datetime

from pydantic import BaseModel

from bot.chat import Card, Message, clip, lines, press
from bot.eoc import reminding
from bot.eoc.duty import shifts
from bot.eoc.intake import unconfirmed
from bot.eoc.rights import STAFF
from bot.handlers.attention import chasing
from bot.handlers.cases import late_text
from bot.handlers.cases.late_text import Late
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import at_start, button, command, deadline, on_logged, view
from bot.handlers.schedules import listing
from storage import facts
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Posting, Priority

_RESCUES, _NEWEST, _OTHERS = 5, 3, 6  # how many of each are named


class SummaryEdition(BaseModel):
    """The summary that is up now. It is kept as a fact."""

    posted_at: datetime
    compared_with: datetime | None = None  # when the one before it was posted
    late_then: list[int] = []  # case ids, at that time
    late_at_posting: list[int] = []

    @property
    def card(self) -> Card:
        return Card(reminding.SUMMARY, int(self.posted_at.timestamp()))


@at_start
async def look_at_start(context: Context) -> None:
    """Redraws the summary at start, since the time limits may have been changed."""
    await reminding.update_summary(context, newly_late=True)


@on_logged("*")
async def keep_current(context: Context, line: LogLine) -> None:
    await reminding.update_summary(context, newly_late=line.kind == "report.overdue")


@deadline(reminding.SUMMARY)
async def redraw(context: Context, _: Deadline) -> None:
    edition, late = await _edition(context), await _late_cases(context)
    is_needed = bool(late or await _others(context))
    if edition:
        await context.refresh(edition.card)
    if not is_needed:
        await facts.forget(context.db, reminding.SUMMARY)
        return
    await reminding.keep_summary_running(context)
    shift = shifts.at(context.township, context.now)
    if not edition or (edition.posted_at < shift.start and await context.event()):
        fresh = SummaryEdition(posted_at=context.now, late_at_posting=[each.case.id for each in late])
        if edition:
            fresh.compared_with, fresh.late_then = edition.posted_at, edition.late_at_posting
        await facts.remember(context.db, reminding.SUMMARY, fresh.model_dump_json())
        for chat in await context.audience():
            await context.send(chat, fresh.card, Priority.REMINDER, hushed=True)


@view("late_summary", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    edition = await _edition(context)
    if edition and str(edition.card.subject) == subjects[0]:
        return (await _summary(context, edition)).model_copy(update={"pinned": True})
    if any(each.chat == chat for each in await Posting.of(context.db, reminding.SUMMARY, subjects[0])):
        return Message(text=context.t("late.replaced" if edition else "late.cleared"), pinned=False)
    return None


@command("late", STAFF, section="cases", order=19, public=True)
async def show(turn: Turn) -> None:
    await turn.reply(await _summary(turn, await _edition(turn)))


@button("late_others", STAFF)
async def show_others(turn: Turn) -> None:
    await turn.go_private()
    cards = [card for card, _ in await chasing.unsettled(turn)][:_OTHERS]
    for card in cards:
        await turn.reply(card)
    if not cards:
        await turn.reply(turn.t("late.none"))


async def _summary(context: Context, edition: SummaryEdition | None) -> Message:
    t, late, others = context.t, await _late_cases(context), await _others(context)
    rescues = [each for each in late if each.case.life_at_risk][:_RESCUES]
    newest = sorted(late, key=lambda each: each.case.waiting_since, reverse=True)[:_NEWEST]
    cases = lines(
        t("late.cases", count=len(late)),
        _changes(context, edition, late),
        late_text.by_unit(context, late),
        t("late.newest", numbers=t.join([each.case.number for each in newest])),
    )
    parts = [
        lines(*(late_text.entry(context, each) for each in rescues)),
        cases if late else "",
        lines(*others.values()),
    ]
    ways_in = [
        press(t("late.others"), "late_others") if name == "others" else offer(t, name) for name in others
    ]
    return Message(
        title=t("late.title", time=context.time(context.now)),
        text="\n\n".join(filter(None, parts)) or t("late.none"),
        buttons=[row for row in (*late_text.list_buttons(context, late), ways_in) if row],
        drill=all(each.case.drill for each in late) if late else None,
    )


def _changes(context: Context, edition: SummaryEdition | None, late: list[Late]) -> str:
    if not (edition and edition.compared_with):
        return ""
    now, then = {each.case.id for each in late}, set(edition.late_then)
    since = context.time(edition.compared_with)
    return context.t("late.changes", time=since, more=len(now - then), fewer=len(then - now))


async def _late_cases(context: Context) -> list[Late]:
    """The open cases that are late, leaving out those that are only on hold."""
    late = late_text.late_among(context, await Case.still_open(context.db))
    return [each for each in late if each.steps != ["held"]]


async def _others(context: Context) -> dict[str, str]:
    """What is late besides cases, by the command that lists it."""
    t, items = context.t, await unconfirmed.late(context)
    chased = [clip(" ".join(message.plain.split()), 50) for _, message in await chasing.unsettled(context)]
    more = t("owed.list.more", count=len(chased) - _OTHERS) if len(chased) > _OTHERS else ""
    oldest = context.since(min(item.raised_at or context.now for item in items)) if items else ""
    parts = {
        "unconfirmed": t("late.unconfirmed", count=len(items), oldest=oldest) if items else "",
        "due": await listing.late_totals(context),
        "others": lines(*chased[:_OTHERS], more),
    }
    return {name: text for name, text in parts.items() if text}


async def _edition(context: Context) -> SummaryEdition | None:
    stored = await facts.recall(context.db, reminding.SUMMARY)
    return SummaryEdition.model_validate_json(stored) if stored else None
