"""A team's card, and who is told of what it does, or that it has gone silent."""

from typing import get_args

from bot.chat import Button, Card, Message, clip, lines, press, rows, token
from bot.eoc.people import staffing
from bot.eoc.rescues import runs, team_reports, teams
from bot.eoc.rights import STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.cases.cards import number_buttons
from bot.handlers.cases.notifications import case_of, urgency
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged, view
from bot.handlers.rescues import text
from storage.cases import Case, map_link
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person, Role
from storage.teams import Team, TeamState

_RUN_SHOWN, _OFFERED = 12, 4
_ITS_WORK = ("case.progressed", "case.arrived", "case.finished", "case.unaccounted", "case.support_asked")


@view("team", live=True)
async def card(context: Context, subjects: list[str], chat: str) -> Message:
    t, team, reader = (
        context.t,
        await Team.get(context.db, int(subjects[0])),
        await Person.at(context.db, chat),
    )
    is_member, is_the_eoc = bool(reader and reader.team_id == team.id), await context.is_eoc(chat)
    if team.disbanded or not (is_member or is_the_eoc or (reader and STAFF(reader, context.township))):
        return Message(text=t("teams.gone" if team.disbanded else "teams.not_yours", team=team.name))
    is_over_it = is_the_eoc or bool(reader and teams.directs(context, reader, team))
    run, members = await Case.run_of(context.db, team.id), await Person.in_team(context.db, team.id)
    offered = await runs.next_for(context, team, _OFFERED) if is_over_it else []
    about = lines(
        t("teams.members", names=clip(t.join([each.name for each in members]), 80))
        if members
        else t("teams.nobody"),
        await text.position(context, team),
        map_link(team.latitude, team.longitude),
        t("teams.news", words=clip(" ".join(team.news.split()), 80)) if team.news else "",
    )
    listed = [f"{n}. {row}" for n, row in enumerate(await text.rows(context, run[:_RUN_SHOWN]), 1)]
    more = t("list.more_cases", count=len(run) - _RUN_SHOWN) if len(run) > _RUN_SHOWN else ""
    offers = (
        lines(t("teams.same_street" if run else "teams.worst"), *await text.rows(context, offered))
        if offered
        else ""
    )
    buttons = _working(context, team, run) if is_member or is_over_it else []
    buttons += rows([press(f"＋ {case.number}", "give_one", case.id, team.id) for case in offered], 2)
    last = [
        press(t("teams.button.members"), "team_members", team.id),
        press(t("teams.button.invite"), "team_invite", team.id),
    ]
    last += [press(t("teams.button.print"), "team_print", team.id)] if is_over_it and run else []
    return Message(
        title=t("teams.line", team=team.name, state=t(f"team_state.{team.state}")),
        text="\n\n".join(filter(None, [about, lines(*listed, more) or t("teams.free"), offers])),
        buttons=[*buttons, last] if buttons else [],
    )


@on_logged("case.*", essential=True)
async def follow_its_cases(context: Context, line: LogLine) -> None:
    """A team is sent each case that it is given, and told of any that leaves its run."""
    case, facts = await case_of(context, line), line.facts
    before = facts.get("before", {})
    lost = (
        facts.get("team_id")
        or before.get("team_id")
        or (case.team_id if line.kind == "case.finished" else None)
    )
    told = await Person.in_team(context.db, lost) if lost else []
    told += await Person.among(context.db, [before.get("taker_id") or 0])
    actor = await Person.find(context.db, line.actor_id)
    is_their_own = bool(actor and lost and actor.team_id == lost)
    told = [each for each in told if each != actor]
    await context.tell(told, Card("case_news", line.id), Priority.NOTE if is_their_own else Priority.URGENT)
    if line.kind == "case.given":
        await context.tell(
            await Person.in_team(context.db, case.team_id or 0), Card("order", case.id), urgency(case)
        )
    elif line.kind == "case.put_first":
        members = [each for each in await Person.in_team(context.db, case.team_id or 0) if each != actor]
        await context.tell(members, Card("team", case.team_id or 0), Priority.URGENT)
    for team in await Team.among(context.db, filter(None, [case.team_id, lost])):
        if line.kind in _ITS_WORK:
            await team_reports.follow_its_work(context, team, case, line)
        await context.refresh(Card("team", team.id))


@on_logged("team.*")
async def tell_of_it(context: Context, line: LogLine) -> None:
    team = await Team.get(context.db, line.facts["team_id"])
    await context.refresh(Card("team", team.id))
    if line.kind == "team.silent":
        await _ask_after(context, team, line.facts["stage"])
    elif line.kind in ("team.said", "team.joined", "team.reported"):
        is_free = line.facts.get("team_state") == "standby"
        priority = Priority.DESK if line.kind != "team.reported" or is_free else Priority.NOTE
        news = Message(
            text=case_text.log_line(context, line, 1000), buttons=[[press(team.name, "team", team.id)]]
        )
        await context.announce(news, priority, besides=context.origin)


@on_logged("event.closed")
async def end_with_the_event(context: Context, _: LogLine) -> None:
    await team_reports.stand_down_the_idle(context)


@deadline(teams.SILENCE)
async def has_gone_silent(context: Context, due: Deadline) -> None:
    await team_reports.raise_silence(context, await Team.get(context.db, int(due.subject)), due.stage)


@view("team_silent")
async def silent(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Nothing, if it has been heard from while this waited."""
    t, team = context.t, await Team.get(context.db, int(subjects[0]))
    if team.disbanded or context.now - team.heard_at < teams.silence_allowed(context):
        return None
    members, run = await Person.in_team(context.db, team.id), await Case.run_of(context.db, team.id)
    is_member = await Person.at(context.db, chat) in members
    phones = t.join([case_text.person(each) for each in members if each.phone][:4])
    asking = t("teams.call_them", phones=phones) if phones else t("teams.radio_them")
    return Message(
        title=t("teams.silent", team=team.name, age=context.since(team.heard_at)),
        text=t("teams.are_you_well")
        if is_member
        else lines(await text.team_line(context, team, run), asking),
        buttons=[[press(t("teams.button.well"), "team_state", team.id, team.state)], _states(context, team)],
        urgent=True,
    )


async def _ask_after(context: Context, team: Team, times_raised: int) -> None:
    """First its members, or the desk for a team on the radio. Then everyone who could send help."""
    card, officers = Card("team_silent", team.id), await staffing.duty_officers(context)
    members = await staffing.reachable(context, await Person.in_team(context.db, team.id))
    if not times_raised:
        await context.tell(members or officers, card, Priority.URGENT)
        return
    units = {team.unit, *(case.unit for case in await Case.run_of(context.db, team.id))}
    leaders = [each for each in await Person.with_roles(context.db, [Role.LEADER]) if each.unit in units]
    await context.announce(card, Priority.UNANSWERED)
    await context.tell(
        [*members, *officers, *leaders, *await staffing.commanders(context)], card, Priority.UNANSWERED
    )


def _working(context: Context, team: Team, run: list[Case]) -> list[list[Button]]:
    finishing = [
        [
            press(
                context.t("teams.button.finish", number=case.number),
                "finish",
                case.id,
                token(case.unit or ""),
            )
        ]
        for case in run[:1]
    ]
    return [_states(context, team), *finishing, *number_buttons(run[:_RUN_SHOWN], "order")]


def _states(context: Context, team: Team) -> list[Button]:
    return [
        press(context.t(f"team_state.{each}"), "team_state", team.id, each) for each in get_args(TeamState)
    ]
