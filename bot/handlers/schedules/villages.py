"""The village round: every chief is asked how things are, and one summary shows who stays silent."""

from datetime import datetime, timedelta

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.rights import DESK, STAFF
from bot.eoc.schedules import obligations
from bot.flows.form import Filled
from bot.flows.forms.schedules import VILLAGE_STATUS
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, on_logged, view
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event
from storage.log import LogLine
from storage.owed import Owed, Owers
from storage.people import Person

_FORM = VILLAGE_STATUS.name
_HOURS = (1, 3, 6)
_GROUPS = ("danger", "silent", "unstaffed", "troubled", "safe")
_ROOM = 1100  # characters, for each group that takes a line a village
_PAGE = 30


@command("round", DESK, section="duty", order=61, public=True)
async def show_round(turn: Turn) -> None:
    t, event = turn.t, await turn.event()
    repeating = [owed for owed in await Owed.repeating(turn.db) if owed.form == _FORM]
    buttons = [
        [press(t("round.ask_now"), "round_start", 0)],
        [press(t("round.ask_every", hours=hours), "round_start", hours) for hours in _HOURS],
    ]
    if repeating:
        buttons.append([press(t("round.stop"), "round_stop")])
    of_event = event and await Owed.latest_asked(turn.db, _FORM, event.id)
    if latest := of_event or await Owed.latest_asked(turn.db, _FORM, None):
        buttons.insert(0, [press(t("round.latest", time=turn.time(latest.due_at)), "round_show", latest.id)])
    repeats = t("round.repeats", hours=f"{repeating[0].every_hours:g}") if repeating else ""
    await turn.reply(Message(title=t("round.menu"), text=lines(t("round.about"), repeats), buttons=buttons))


@button("round_start", DESK)
async def start(turn: Turn, hours: int) -> None:
    """A second press joins the round that is under way, so that no chief is asked twice."""
    if hours not in (0, *_HOURS):
        raise Problem("chat.old_button")
    due_at = turn.now + obligations.usual_lead(turn.township)
    still_open = await Owed.still_open(turn.db)
    under_way = [owed for owed in still_open if owed.form == _FORM and turn.now < owed.due_at <= due_at]
    if under_way and not hours:
        await turn.reply(_card(under_way[0]))
        return
    if under_way:
        due_at = under_way[0].due_at + timedelta(hours=hours)
    if hours:
        await obligations.stop_repeating(turn, _FORM)
    for village in turn.township.area.village_names:
        await obligations.owe(
            turn, _FORM, village, Owers(village=village), due_at=due_at, every_hours=hours or None
        )
    await turn.log("round.started", turn.person)
    started = turn.t("round.started", time=turn.time(due_at))
    await turn.reply(lines(started, turn.t("round.repeats", hours=hours) if hours else ""))


@button("round_stop", DESK)
async def stop(turn: Turn) -> None:
    await obligations.stop_repeating(turn, _FORM)
    await turn.reply(turn.t("round.stopped"))


@button("round_show", STAFF)
async def show_summary(turn: Turn, owed_id: int) -> None:
    await turn.redraw(_card(await _of_a_village(turn, owed_id)))


@button("round_phoned", DESK)
async def choose_village(turn: Turn, owed_id: int, page: int = 0) -> None:
    """For what a chief tells the desk by phone or radio."""
    t, members = turn.t, await Owed.of_round(turn.db, _FORM, (await _of_a_village(turn, owed_id)).due_at)
    silent = [press(owed.heading, "owed_fill", owed.id) for owed in members if owed.is_awaited]
    shown = ListPage(silent, page, _PAGE)
    buttons = rows(shown.items, 3) + rows(
        shown.buttons(t, lambda label, to: press(label, "round_phoned", owed_id, to)), 2
    )
    await turn.go_private()
    await turn.reply(Message(text=t("round.which" if silent else "round.none_silent"), buttons=buttons))


@on_logged("report.requested")
async def post_summary(context: Context, line: LogLine) -> None:
    if line.facts["form"] == _FORM:
        await context.announce(Card("village_round", line.facts["due_at"]))


@on_logged("report.submitted")
async def update_summary(context: Context, line: LogLine) -> None:
    """Not every chat can show an edit, so the last answer brings the summary again."""
    if line.facts["form"] != _FORM:
        return
    entry = await Entry.get(context.db, line.facts["entry_id"])
    if not (latest := await Owed.latest_asked(context.db, _FORM, entry.event_id)):
        return
    await context.refresh(_card(latest))
    members, roster = await _asked(context, latest.due_at), await Person.roster(context.db)
    expected = [owed for owed in members if owed.is_awaited and obligations.who_owes(owed, roster)]
    if not expected and any(owed.entry_id == entry.id for owed in members):
        await context.announce(_card(latest))


@on_logged("event.closed")
async def stop_with_the_event(context: Context, line: LogLine) -> None:
    """Rounds begun before the centre opened belong to no event, and would go on for ever."""
    if not (await Event.get(context.db, line.event_id or 0)).drill:
        await obligations.stop_repeating(context, _FORM)


@view("village_round", live=True)
async def summary(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, due_at = context.t, datetime.fromisoformat(subjects[0])
    if not (members := await _asked(context, due_at)):
        return None
    groups = await _grouped(context, members)
    answered = sum(owed.entry_id is not None for owed in members)
    buttons = [press(t("round.refresh"), "round_show", members[0].id)]
    if any(owed.is_awaited for owed in members):
        buttons.append(press(t("round.phoned"), "round_phoned", members[0].id))
    return Message(
        title=t("round.title", time=context.time(due_at), answered=answered, count=len(members)),
        text="\n\n".join(_group(context, name, entries) for name, entries in groups.items() if entries),
        buttons=[buttons],
    )


def _card(owed: Owed) -> Card:
    return Card("village_round", owed.due_at.isoformat())


async def _of_a_village(context: Context, owed_id: int) -> Owed:
    owed = await Owed.get(context.db, owed_id)
    if owed.form != _FORM:
        raise Problem("chat.old_button")
    return owed


async def _asked(context: Context, due_at: datetime) -> list[Owed]:
    members = await Owed.of_round(context.db, _FORM, due_at)
    return [owed for owed in members if owed.prompted_at or owed.state == "open"]


async def _grouped(context: Context, members: list[Owed]) -> dict[str, list[tuple[str, str]]]:
    """Each village with what there is to say of it. Its latest word counts, even if it came later."""
    t, roster = context.t, await Person.roster(context.db)
    latest = {entry.subject: entry for entry in await Entry.of(context.db, _FORM, members[0].event_id)}
    groups: dict[str, list[tuple[str, str]]] = {name: [] for name in _GROUPS}
    for owed in members:
        entry = latest.get(owed.subject) if owed.entry_id else None
        if entry:
            filled = Filled(VILLAGE_STATUS, entry.answers, context.township, context.now)
            news = " ".join(lines(filled.shown("troubles"), filled.shown("notes")).split())
            name = "danger" if entry.answers.get("life_at_risk") else "troubled" if news else "safe"
            groups[name].append((owed.heading, clip(news, 60)))
        elif chiefs := obligations.who_owes(owed, roster):
            contacts = [" ".join(filter(None, [chief.name, chief.phone])) for chief in chiefs[:2]]
            groups["silent"].append((owed.heading, t.join(contacts)))
        else:
            groups["unstaffed"].append((owed.heading, ""))
    return groups


def _group(context: Context, name: str, entries: list[tuple[str, str]]) -> str:
    """Where there is no room for details, every village is still named."""
    t = context.t
    body = lines(*(t("round.entry", village=village, detail=detail) for village, detail in entries))
    if len(body) > _ROOM or not any(detail for _, detail in entries):
        body = t.join([village for village, _ in entries])
    return lines(t(f"round.group.{name}", count=len(entries)), body)
