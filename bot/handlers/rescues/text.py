"""A rescue's row in a list, the state of the queue, and a team's line."""

from collections import defaultdict

from bot.chat import clip, lines
from bot.eoc.cases import wording
from bot.eoc.cases.description import what_happened
from bot.eoc.places.locating import nearest_address
from bot.eoc.rescues.queue import Queue
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.reading.reports.rescue_words import frail_in
from storage.cases import Case, Urgency
from storage.log import LogLine
from storage.teams import Team

_NEWS = (
    "case.followed_up",
    "case.corrected",
    "case.relocated",
    "case.absorbed",
    "case.progressed",
    "case.unaccounted",
)
_MOST_FRAIL = 3


async def rows(context: Context, cases: list[Case]) -> list[str]:
    """Where, how many, how deep, who is frail, and the latest news."""
    news = defaultdict(list)
    for line in await LogLine.of_cases(context.db, [case.id for case in cases]):
        if line.kind in _NEWS and line.words:
            news[line.case_id].append(line)
    return [_row(context, case, news[case.id]) for case in cases]


def state_of(context: Context, queue: Queue) -> str:
    t = context.t
    by_urgency = [f"{t(f'urgency_mark.{each}')} {count}" for each in Urgency if (count := queue.count(each))]
    people = sum(case.remaining for case in queue.waiting)
    unsettled = sum(case.unsettled for case in queue.waiting)
    quiet = sum(_is_quiet(context, case) for case in queue.in_hand)
    return lines(
        t("rescues.state", waiting=len(queue.waiting), people=people, in_hand=len(queue.in_hand)),
        "　".join(by_urgency),
        t("rescues.unsettled", count=unsettled) if unsettled else "",
        t("rescues.unconfirmed", count=len(queue.unconfirmed), dangers=sum(queue.unconfirmed))
        if queue.unconfirmed
        else "",
        t("rescues.to_call", count=len(queue.to_call)) if queue.to_call else "",
        t("rescues.quiet", count=quiet) if quiet else "",
    )


async def team_line(context: Context, team: Team, run: list[Case]) -> str:
    t = context.t
    work = (
        t("teams.has", count=len(run), next=case_text.place(context, run[0], 16)) if run else t("teams.free")
    )
    heard = t("teams.heard", age=context.since(team.heard_at)) if run or team.state != "standby" else ""
    parts = [t("teams.line", team=team.name, state=t(f"team_state.{team.state}")), work, heard]
    return lines("・".join(filter(None, parts)), _indented(await position(context, team)))


async def position(context: Context, team: Team) -> str:
    if not (team.position and team.located_at):
        return ""
    near = await nearest_address(context, *team.position)
    place = context.t("case.near", address=near) if near else context.township.area.village_at(*team.position)
    return context.t(
        "teams.position", place=place or context.t("teams.outside"), age=context.since(team.located_at)
    )


def _row(context: Context, case: Case, news: list[LogLine]) -> str:
    t = context.t
    if not (case.life_at_risk and case.is_open):
        return case_text.one_line(context, case)
    frail = frail_in(lines(case.description, *(line.words for line in news)))[:_MOST_FRAIL]
    facts = [
        t("field.people.shown", number=case.remaining) if case.people else t("rescues.people_unknown"),
        t("rescues.depth", cm=case.depth_cm) if case.depth_cm else "",
        t.join(frail),
        t("rescues.waited", age=context.since(case.reported_at)),
        wording.state(context.township, case, context.now)
        if case.unsettled or not (case.is_waiting_rescue and case.unit)
        else "",
    ]
    said = news[-1].words if news else what_happened(case)
    words = clip(" ".join(said.replace(case.address, " " if case.address else "", 1).split()), 40)
    drill = t("chat.drill") if case.drill else ""
    return lines(
        f"{drill}{t(f'urgency_mark.{case.urgency}')} {case.number}｜{case_text.place(context, case, 30)}",
        _indented("・".join(filter(None, facts))),
        _indented(t("rescues.latest", time=context.time(news[-1].at), words=words) if news else words),
    )


def _is_quiet(context: Context, case: Case) -> bool:
    limit = context.township.config.deadlines.limit("progress", rescue=True)
    return not case.team_id and context.now - case.waiting_since > 2 * limit


def _indented(text: str) -> str:
    return f"　{text}" if text else ""
