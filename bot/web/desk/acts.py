"""Hands what a clerk asks for to the rule that does it. A change decided on stale facts is refused."""

from collections.abc import Awaitable, Callable
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from bot.chat import Pin, clip, lines
from bot.eoc import journal
from bot.eoc.cases import bulk, corrections, deciding, ring_backs
from bot.eoc.intake import filing
from bot.eoc.intake.facts import changes_between, facts_of
from bot.eoc.intake.understanding import spot_of
from bot.eoc.rescues import desk_alarms, endings, queue, runs, team_reports, teams
from bot.handlers.core.context import Context
from bot.problem import Problem
from bot.web.desk.calls import Typed, Words
from bot.web.desk.door import DeskRequest, Id, Json
from bot.web.desk.rows import row
from storage.cases import Case, Changes, Ending
from storage.log import LogLine
from storage.people import Person
from storage.teams import Team, TeamState
from storage.tellings import Facts, Spot

_Count = Annotated[int, Field(ge=0, le=9999)]
_Position = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]
_IN_BULK = (*bulk.RANKINGS, "approve", "accept", "finish", "resume", "close")
_MOST_NAMED = 3


class _CaseAct(BaseModel):
    action: str = Field(max_length=20)
    cases: dict[Id, int] = Field(min_length=1)  # by id, the version that the clerk saw
    words: Words = ""
    team: Id = 0
    unit: str = Field("", max_length=40)
    reason: Literal["wind", "equipment"] = "wind"
    facts: Typed = Typed()
    at: _Position | None = None
    ending: Ending | None = None
    rescued: _Count = 0
    dead: _Count = 0
    decision: endings.Decision = "again"


class _TeamAct(BaseModel):
    team: Id = 0  # none makes one
    name: Words = ""
    state: TeamState = "standby"


class _Seen(BaseModel):
    up_to: Id


async def on_cases(visit: DeskRequest) -> Json:
    context, act = visit.context, visit.body(_CaseAct)
    if len(act.cases) > bulk.MOST_AT_ONCE:
        raise Problem("desk.too_many", most=bulk.MOST_AT_ONCE)
    cases = [await Case.get(context.db, case_id) for case_id in act.cases]
    if stale := [each for each in cases if row(context.township, each)["version"] != act.cases[each.id]]:
        others = [await _last_change(context, each) for each in stale[:_MOST_NAMED]]
        raise Problem("desk.stale", count=len(stale), changes=lines(*others))
    if not (done := await _do(context, visit.person, act, cases)):
        raise Problem("desk.none_apply")
    what = done[0].number if len(done) == 1 else context.t("desk.count", count=len(done))
    left = context.t("desk.skipped", count=len(cases) - len(done)) if len(done) < len(cases) else ""
    return {"said": context.t("desk.done", what=what) + left}


async def on_a_team(visit: DeskRequest) -> Json:
    context, act = visit.context, visit.body(_TeamAct)
    if act.team:
        team = await Team.get(context.db, act.team)
        await team_reports.report_state(context, visit.person, team, act.state)
    else:
        team = await teams.make(context, visit.person, act.name)
    return {"said": context.t("desk.done", what=team.name)}


async def acknowledge(visit: DeskRequest) -> Json:
    await desk_alarms.acknowledge(visit.context, visit.person, visit.body(_Seen).up_to)
    return {}


async def _do(context: Context, actor: Person, act: _CaseAct, cases: list[Case]) -> list[Case]:
    """Returns the cases that it applied to."""
    if act.action in _IN_BULK:
        return await bulk.act(context, actor, act.action, cases, act.words)
    if act.action == "hold":
        return await bulk.hold(context, actor, cases, act.reason)
    if act.action == "redirect":
        return await bulk.redirect(context, actor, cases, act.unit)
    if act.action == "merge":
        if len(cases := bulk.applicable(context, actor, "merge", cases)) < 2:
            raise Problem("desk.merge_two")
        await bulk.merge(context, actor, cases)
        return cases
    if act.action == "give":
        team = await Team.get(context.db, act.team)
        for case in (cases := [each for each in cases if each.is_open and each.team_id != team.id]):
            await runs.give(context, actor, case, team)
        return cases
    if act.action == "take_back":
        for case in (cases := [each for each in cases if each.is_open and each.team_id]):
            await runs.take_back(context, actor, case)
        return cases
    case = cases[0]
    steps: dict[str, Callable[[], Awaitable[None]]] = {
        "put_first": lambda: runs.put_first(context, actor, case),
        "correct": lambda: _correct(context, actor, case, act),
        "note": lambda: filing.follow_up(context, actor, case, _written(act), [], Changes()),
        "reject": lambda: deciding.reject(context, actor, case, case.round, _written(act)),
        "end": lambda: endings.report(context, actor, case, _visit_of(act)),
        "settle": lambda: endings.settle(context, actor, case, act.decision),
        "called": lambda: queue.called(context, actor, case),
        "rang_back": lambda: ring_backs.rang_back(context, actor, case),
    }
    if act.action not in steps or len(cases) > 1:
        raise Problem("desk.bad_value", name="action")
    await steps[act.action]()
    return cases


async def _correct(context: Context, actor: Person, case: Case, act: _CaseAct) -> None:
    """A point on the map keeps the address. A new address drops the old point."""
    before, given = facts_of(case), act.facts.answers(context)
    if "place" in given and not given["place"]:
        raise Problem("desk.bad_value", name=context.t("desk.page.address"))
    after = Facts(**dict(before) | given | ({"village": None} if "place" in given else {}))
    if act.at:
        pin = spot_of(Pin(latitude=act.at[1], longitude=act.at[0]), context.township)
        after.place = pin.model_copy(update={"address": (after.place or Spot()).address})
    changes = changes_between(before, after, context.township)
    changes.cleared += ["people"] if case.people and after.people is None else []
    changes.cleared += ["depth_cm"] if case.depth_cm is not None and after.depth_cm is None else []
    await corrections.correct_and_log(context, actor, case, changes, "")


def _written(act: _CaseAct) -> str:
    if not act.words:
        raise Problem("desk.no_words")
    return act.words


def _visit_of(act: _CaseAct) -> endings.Visit:
    if not act.ending:
        raise Problem("desk.bad_value", name="ending")
    return endings.Visit(act.ending, act.rescued, act.dead, act.words)


async def _last_change(context: Context, case: Case) -> str:
    log = await LogLine.of_cases(context.db, [case.id])
    told = [
        f"{line.actor} {journal.tell(line, context.t)} {clip(line.words, 80)}".strip() for line in log[-1:]
    ]
    return "".join(told) or case.number
