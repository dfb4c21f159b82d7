"""小隊: making one, its list, and what it reports."""

from typing import cast, get_args

from bot.chat import Card, Message, lines, press, rows
from bot.eoc.intake.situation import Awaited
from bot.eoc.people import invites, staffing
from bot.eoc.rescues import team_reports, teams
from bot.eoc.rescues.teams import DISPATCHERS
from bot.eoc.rights import DESK, STAFF, Right
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.intake.awaited import answers
from bot.handlers.paperwork.print_button import order_forms
from bot.handlers.rescues import text
from bot.problem import NotACommand, Problem
from bot.reading.folding import fold
from locales import in_every_language
from storage.cases import Case
from storage.people import Person
from storage.teams import Team, TeamState

IN_OR_OVER_A_TEAM: Right = lambda person, township: bool(person.team_id) or STAFF(person, township)  # noqa: E731


@command("teams", IN_OR_OVER_A_TEAM, section="cases", order=4, public=True)
async def show(turn: Turn, words: str = "") -> None:
    """The list; `add NAME`; or a team's name, and then perhaps its state or its news."""
    first, _, rest = " ".join(words.split()).partition(" ")
    if not words:
        is_only_a_member = turn.person.team_id and not DISPATCHERS(turn.person, turn.township)
        await turn.reply(Card("team", turn.person.team_id or 0) if is_only_a_member else await _list(turn))
    elif fold(first) in _said_as("teams.add"):
        await turn.reply(Card("team", (await teams.make(turn, turn.person, rest)).id))
    elif found := await teams.leading(turn, words):
        await _record(turn, *found)
    else:
        raise (Problem if DESK(turn.person, turn.township) or not rest else NotACommand)(
            "teams.no_such", team=first[:20]
        )


@button("team", IN_OR_OVER_A_TEAM)
async def open_team(turn: Turn, team_id: int) -> None:
    await turn.reply(Card("team", team_id))


@button("team_state", IN_OR_OVER_A_TEAM)
async def pressed_state(turn: Turn, team_id: int, state: str) -> None:
    team = await Team.get(turn.db, team_id)
    if state not in get_args(TeamState):
        raise Problem("chat.old_button")
    await team_reports.report_state(turn, turn.person, team, cast(TeamState, state))
    await turn.confirm(turn.t("teams.line", team=team.name, state=turn.t(f"team_state.{state}")))
    await turn.redraw(Card("team", team.id))


async def _is_their_state(turn: Turn) -> bool:
    return bool(turn.person.team_id and turn.update.private and _state_named(turn.update.text))


@answers(Awaited.TEAM_STATE, _is_their_state)
async def typed_state(turn: Turn) -> bool:
    await _record(turn, await Team.get(turn.db, turn.person.team_id or 0), turn.update.text)
    return False


async def hear(turn: Turn, position: tuple[float, float] | None, words: str) -> None:
    """A member's pin, or their words about no case."""
    team = await Team.get(turn.db, turn.person.team_id or 0)
    if position:
        await team_reports.report_position(turn, turn.person, team, position)
        await turn.refresh(Card("team", team.id))
    else:
        await team_reports.report_news(turn, turn.person, team, words)
    said = turn.t("teams.noted_position" if position else "teams.noted", team=team.name)
    await turn.reply(Message(text=said, buttons=[[press(turn.t("teams.button.open"), "team", team.id)]]))


@button("team_invite", IN_OR_OVER_A_TEAM)
async def invite(turn: Turn, team_id: int) -> None:
    await turn.go_private()
    teams.check_speaks_for(turn, turn.person, team := await Team.get(turn.db, team_id))
    links = await invites.links(turn, code := team.code or "")
    await turn.later(
        "invitation", chat=turn.chat, name=team.name, code=code, links=links, hint="teams.invite_hint"
    )


@button("team_print", STAFF)
async def print_its_run(turn: Turn, team_id: int) -> None:
    await turn.go_private()
    event = await turn.event()
    await order_forms(turn, event.id if event else None, "run_sheet", ["pdf"], team_id=team_id)


@button("team_members", IN_OR_OVER_A_TEAM)
async def show_members(turn: Turn, team_id: int) -> None:
    t, team = turn.t, await Team.get(turn.db, team_id)
    teams.check_speaks_for(turn, turn.person, team)
    members, is_over_it = await Person.in_team(turn.db, team.id), teams.directs(turn, turn.person, team)
    leaving = [
        press(
            t("teams.button.leave" if each == turn.person else "teams.button.remove", name=each.name[:10]),
            "team_leave",
            team.id,
            each.id,
        )
        for each in members
        if is_over_it or each == turn.person
    ]
    last = [press(t("teams.button.invite"), "team_invite", team.id)]
    last += [press(t("teams.button.disband"), "team_disband", team.id)] if is_over_it else []
    names = lines(
        *(
            " ".join(filter(None, [each.name, each.phone, t("teams.visitor") if each.visitor else ""]))
            for each in members
        )
    )
    await turn.reply(
        Message(title=team.name, text=names or t("teams.nobody"), buttons=[*rows(leaving, 2), last])
    )


@button("team_leave", IN_OR_OVER_A_TEAM)
async def leave(turn: Turn, team_id: int, person_id: int) -> None:
    team, member = await Team.get(turn.db, team_id), await Person.get(turn.db, person_id)
    await teams.leave(turn, turn.person, member, team)
    await turn.redraw(turn.t("teams.left", name=member.name, team=team.name))


@button("team_disband", DISPATCHERS)
async def disband(turn: Turn, team_id: int) -> None:
    team, members = await Team.get(turn.db, team_id), await Person.in_team(turn.db, team_id)
    chats = await staffing.addresses(turn, [each for each in members if each != turn.person])
    await teams.disband(turn, turn.person, team)
    for chat in chats.values():
        await turn.send(chat, turn.t("teams.gone", team=team.name))
    await turn.redraw(turn.t("teams.gone", team=team.name))


async def _record(turn: Turn, team: Team, words: str) -> None:
    if state := _state_named(words):
        await team_reports.report_state(turn, turn.person, team, state)
    elif words:
        await team_reports.report_news(turn, turn.person, team, words)
    await turn.reply(Card("team", team.id))


async def _list(turn: Turn) -> Message:
    t, found = turn.t, await Team.active(turn.db)
    entries = [await text.team_line(turn, team, await Case.run_of(turn.db, team.id)) for team in found]
    return Message(
        title=t("teams.title", count=len(found)),
        text="\n\n".join(
            filter(
                None,
                [lines(*entries), t("teams.how_to_add") if DISPATCHERS(turn.person, turn.township) else ""],
            )
        )
        or t("teams.none"),
        buttons=rows([press(team.name, "team", team.id) for team in found], 3),
    )


def _state_named(words: str) -> TeamState | None:
    said = fold(words).strip(" 。.!了")
    return next((each for each in get_args(TeamState) if said in _said_as(f"team_state_words.{each}")), None)


def _said_as(key: str) -> set[str]:
    return {fold(word) for listed in in_every_language(key) for word in listed.split("|")}
