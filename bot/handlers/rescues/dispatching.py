"""派遣: giving cases to a team, and taking them back."""

from bot.chat import Card, Message, lines, press, rows
from bot.eoc.cases import bulk
from bot.eoc.rescues import runs, teams
from bot.eoc.rescues.teams import DISPATCHERS
from bot.eoc.rights import ROSTER
from bot.handlers.cases import numbers
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button, how_it_stands
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.rescues import text
from bot.problem import NotACommand, Problem
from storage.cases import Case
from storage.teams import Team

_NAMED = 12  # cases in an answer


@command("dispatch", DISPATCHERS, section="cases", order=7, public=True)
async def dispatch_by_number(turn: Turn, words: str = "") -> None:
    """The team's name may come before the numbers or after them. Without one, they are asked."""
    team, words = await teams.leading(turn, words) or await teams.trailing(turn, words) or (None, words)
    cases, unread = await numbers.named(turn, words)
    if unread and cases:
        raise Problem("teams.no_such", team=unread[:20])
    if unread or not (cases or team):
        raise (NotACommand if unread else Problem)("teams.dispatch_usage")
    await (_give(turn, cases, team) if team else ask_which_team(turn, cases))


@case_button("choose_team", DISPATCHERS)
async def choose_team(turn: Turn, case: Case) -> None:
    await ask_which_team(turn, [case])


async def ask_which_team(turn: Turn, cases: list[Case]) -> None:
    """Those with the least to do come first."""
    found = [
        (team, await Case.run_of(turn.db, team.id))
        for team in await Team.active(turn.db)
        if teams.directs(turn, turn.person, team)
    ]
    if not found:
        raise Problem("teams.how_to_add")
    found.sort(key=lambda pair: len(pair[1]))
    bundle = await bulk.bundle_of(turn, cases)
    await turn.reply(
        Message(
            title=turn.t("teams.which", numbers=turn.t.join([case.number for case in cases[:_NAMED]])),
            text=lines(*[await text.team_line(turn, team, run) for team, run in found]),
            buttons=rows([press(team.name, "give", bundle.id, team.id) for team, _ in found], 3),
        )
    )


@button("give", DISPATCHERS)
async def give(turn: Turn, bundle_id: int, team_id: int) -> None:
    cases, count = await bulk.unchanged(turn, bundle_id)
    changed = turn.t("decide.already_decided", count=count - len(cases)) if count > len(cases) else ""
    await _give(turn, cases, await Team.get(turn.db, team_id), changed)


@button("give_one", DISPATCHERS)
async def give_an_offered_one(turn: Turn, case_id: int, team_id: int) -> None:
    """Only while it waits, since another clerk may have been offered it too."""
    if not (case := await Case.get(turn.db, case_id)).is_waiting_rescue:
        await turn.notice(await how_it_stands(turn, case))
    else:
        await runs.give(turn, turn.person, case, await Team.get(turn.db, team_id))
    await turn.redraw(Card("team", team_id))


@case_button("put_first", ROSTER, "order")
async def put_first(turn: Turn, case: Case) -> None:
    await runs.put_first(turn, turn.person, case)
    await turn.reply(Card("team", case.team_id or 0))


@case_button("take_from_team", DISPATCHERS, "order")
async def take_back(turn: Turn, case: Case) -> None:
    await runs.take_back(turn, turn.person, case)
    await turn.reply(await how_it_stands(turn, case))


async def _give(turn: Turn, cases: list[Case], team: Team, remark: str = "") -> None:
    teams.check_directs(turn, turn.person, team)
    left = []
    for case in cases:
        if runs.may_give(turn, turn.person, case) and case.team_id != team.id:
            await runs.give(turn, turn.person, case, team)
        else:
            left.append(turn.t("bulk.unchanged", number=case.number, state=case_text.state(turn, case)))
    if said := lines(*left[:_NAMED], remark):
        await turn.reply(said)
    await turn.reply(Card("team", team.id))
