"""Who owes what: /due, the notice that raises late reports in the EOC, and a line of /status."""

from collections import defaultdict
from datetime import timedelta
from itertools import chain

from bot.chat import Message, clip, lines
from bot.eoc.intake.situation import Awaited
from bot.eoc.people import staffing
from bot.eoc.people.staffing import IN_A_POST
from bot.eoc.rights import STAFF
from bot.eoc.schedules import obligations
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command, status_part, view
from bot.handlers.intake.awaited import answers
from bot.handlers.schedules.kinds import KINDS
from bot.handlers.schedules.prompts import fill_button, standing
from storage.owed import Owed
from storage.people import Person

_ROOM = 3400  # characters, shared by the rounds in one message
_MOST_BUTTONS = 12


@command("due", IN_A_POST, section="duty", order=60, public=True)
async def due(turn: Turn) -> None:
    t, rows, roster = turn.t, await Owed.still_open(turn.db), await Person.roster(turn.db)
    awaited = [owed for owed in rows if owed.is_awaited]
    coming = [owed for owed in rows if not owed.is_awaited]
    upcoming = lines(*(_coming(turn, members) for members in _rounds(coming)[:8]))
    parts = [
        await _by_name(turn, awaited, _ROOM - len(upcoming)) or t("owed.list.none"),
        lines(t("owed.list.upcoming"), upcoming) if upcoming else "",
    ]
    buttons = [[fill_button(turn, owed)] for owed in _to_offer(turn, rows, roster)]
    await turn.reply(
        Message(title=t("owed.list.title"), text="\n\n".join(filter(None, parts)), buttons=buttons)
    )


async def _is_a_title(turn: Turn) -> bool:
    is_theirs = turn.update.private and IN_A_POST(turn.person, turn.township)
    return is_theirs and turn.update.text.strip() in (turn.t(f"form.{form}.title") for form in KINDS)


@answers(Awaited.REPORT_TITLE, _is_a_title)
async def named_by_its_title(turn: Turn) -> bool:
    """災情統計, typed alone, asks for that report and is no incident."""
    await due(turn)
    return False


@view("late_reports")
async def late_reports(context: Context, subjects: list[str], chat: str) -> Message | None:
    if not (late := await Owed.late(context.db, context.now)):
        return None
    return Message(
        title=context.t("owed.list.late_title", count=len(late)),
        text=await _by_name(context, late, _ROOM),
        buttons=[[offer(context.t, "due")]],
        drill=None if any(owed.event_id for owed in late) else False,
    )


@status_part(STAFF)
async def late_totals(context: Context) -> str:
    t, late = context.t, await Owed.late(context.db, context.now)
    rounds = [
        t("owed.list.count", title=obligations.title(context.township, members[0]), count=len(members))
        for members in _rounds(late)
    ]
    return clip(t("owed.list.status", rounds=t.join(rounds)), 200) if late else ""


def _rounds(rows: list[Owed]) -> list[list[Owed]]:
    rounds: defaultdict[object, list[Owed]] = defaultdict(list)
    for owed in rows:
        rounds[owed.form, owed.due_at].append(owed)
    return list(rounds.values())


def _to_offer(turn: Turn, rows: list[Owed], roster: list[Person]) -> list[Owed]:
    """Their own first, even before they are asked for; then what they may file for others."""
    offered: dict[object, Owed] = {}
    soon = turn.now + timedelta(days=31)
    for owed in rows:
        if owed.due_at < soon and turn.person in obligations.who_owes(owed, roster):
            offered.setdefault(owed.series, owed)
    for owed in chain(*sorted(_rounds(rows), key=len)):  # a round of every unit must not crowd out the rest
        if owed.is_awaited and not owed.owers.village and obligations.may_file(turn.person, owed, roster):
            offered.setdefault(owed.series, owed)
    return list(offered.values())[:_MOST_BUTTONS]


def _coming(context: Context, members: list[Owed]) -> str:
    t, first = context.t, members[0]
    who = first.heading if len(members) == 1 else t("owed.list.many", first=first.heading, count=len(members))
    return t(
        "owed.list.next",
        time=context.time(first.due_at),
        title=obligations.title(context.township, first),
        who=who,
    )


async def _by_name(context: Context, rows: list[Owed], room: int) -> str:
    roster, rounds = await Person.roster(context.db), _rounds(rows)
    shown = rounds[: max(1, room // 150)]
    parts = [await _round(context, members, roster, room // len(shown)) for members in shown]
    if left := sum(map(len, rounds[len(shown) :])):
        parts.append(context.t("owed.list.more", count=left))
    return "\n\n".join(parts)


async def _round(context: Context, members: list[Owed], roster: list[Person], room: int) -> str:
    t, entries, unstaffed = context.t, [], []
    for owed in members:
        if owers := obligations.who_owes(owed, roster):
            people = (await staffing.on_duty_first(context, owers) or owers)[:2]
            names = t.join([" ".join(filter(None, [person.name, person.phone])) for person in people])
            entries.append(t("owed.list.entry", who=owed.heading, people=names))
        else:
            unstaffed.append(owed.heading)
    if unstaffed:
        entries.append(clip(t("owed.list.unstaffed", who=t.join(unstaffed)), 200))
    heading = t(
        "owed.list.round",
        title=obligations.title(context.township, members[0]),
        when=standing(context, members[0]),
    )
    kept = list(entries)
    while kept and len(lines(heading, *kept)) > room - 20:
        kept.pop()
    left = len(entries) - len(kept)
    return lines(heading, *kept, t("owed.list.more", count=left) if left else "")
