"""Each rule, called directly as any front end might, refuses the wrong person and the wrong state.

To cover a new rule, add a row to RIGHTS, and one to REFUSED for each argument that it must not take.
"""

from contextlib import suppress
from types import SimpleNamespace

from bot.eoc.cases import (
    access,
    bulk,
    corrections,
    deciding,
    duplicates,
    holds,
    referring,
    rescue,
    ring_backs,
    standing_orders,
    working,
)
from bot.eoc.intake import filing
from bot.eoc.people import roster
from bot.eoc.rescues import endings, runs, team_reports, teams, urgency
from bot.problem import Problem
from storage.cases import Case, Changes, Ending, Report, Urgency
from storage.categories import Category
from storage.events import Event
from storage.log import LogLine
from storage.people import Person, Role
from tests.support.town import CAST

# The chief reported every case. The cleaner's unit leads those that have one, and the builder's assists.
COMMAND = {"commander", "deputy"}
DESK = COMMAND | {"duty"}
LEADS = DESK | {"cleaner", "sweeper"}
ON_IT = LEADS | {"builder"}
STAFF = ON_IT | {"rescuer"}
ROSTER = STAFF | {"chief", "neighbour"}
LEADERS = {"cleaner", "builder", "rescuer"}
UNTAKEN = {"assigned", "held"}
IN_HAND = UNTAKEN | {"accepted"}
OPEN = IN_HAND | {"pending", "rescue"}
ENDED = {"done", "closed", "rejected"}
ANY = OPEN | ENDED | {"merged"}
MOVE = Changes(place={"address": "中山路9號"})
NOBODY_FOUND = endings.Visit(Ending.NOT_FOUND)
EMIC_NUMBER = "202608100000001"


async def in_bulk(work):
    """A bulk action passes over what it may not do, and here that counts as a refusal."""
    if not await work:
        raise Problem("bulk.none_left")


# The state in which each person tries it; who may; the states in which the commander may; and the call.
# A call gets the stage, with its `event` and an `other` case, and then the centre, the actor and the case.
RIGHTS = {
    "see": ("accepted", STAFF | {"chief"}, ANY, lambda s, *a: access.check_may_see(*a)),
    "approve": ("pending", COMMAND, {"pending", "rescue"}, lambda s, *a: deciding.approve(*a, a[2].round)),
    "redirect": ("accepted", COMMAND, OPEN, lambda s, *a: deciding.redirect(*a, a[2].round, "民政組")),
    "assist": ("accepted", COMMAND, OPEN - {"pending"}, lambda s, *a: deciding.set_assisting(*a, ["民政組"])),
    "reject": ("accepted", COMMAND, OPEN, lambda s, *a: deciding.reject(*a, None, "查無")),
    "instruct": (
        "accepted",
        COMMAND,
        ANY - {"rejected", "merged"},
        lambda s, *a: deciding.instruct(*a, "快"),
    ),
    "accept": ("assigned", ON_IT, UNTAKEN | {"rescue"}, lambda s, *a: working.accept(*a)),
    "decline": ("assigned", ON_IT, IN_HAND | {"rescue"}, lambda s, *a: working.decline(*a)),
    "arrive": ("accepted", ON_IT, IN_HAND | {"rescue"}, lambda s, *a: working.arrive(*a)),
    "note": ("accepted", ON_IT, ANY, lambda s, *a: working.note_progress(*a, "鋸到一半", [])),
    "note once relieved": ("rejected", ON_IT, ANY, lambda s, *a: working.note_progress(*a, "已撤", [])),
    "ask for support": (
        "accepted",
        ON_IT,
        IN_HAND | {"rescue"},
        lambda s, *a: working.ask_for_support(*a, ""),
    ),
    "refuse support": ("accepted", COMMAND, {"accepted"}, lambda s, *a: working.refuse_support(*a)),
    "finish": ("accepted", LEADS, IN_HAND, lambda s, *a: working.finish(*a, "", [])),
    "end a rescue": (
        "rescue",
        DESK | {"rescuer"},
        {"rescue"},
        lambda s, *a: endings.report(*a, NOBODY_FOUND),
    ),
    "rank": ("rescue", DESK | {"rescuer"}, {"rescue"}, lambda s, *a: urgency.rank(*a, Urgency.CRITICAL)),
    "make a team": ("rescue", DESK | LEADERS, ANY, lambda s, *a: teams.make(*a[:2], "三號艇")),
    "give to a team": ("accepted", DESK | {"cleaner"}, OPEN, lambda s, *a: runs.give(*a, s.team)),
    "speak for a team": (
        "rescue",
        DESK | LEADERS,
        ANY,
        lambda s, *a: team_reports.report_state(*a[:2], s.team, "out"),
    ),
    "disband": ("rescue", DESK | LEADERS, ANY, lambda s, *a: teams.disband(*a[:2], s.team.model_copy())),
    "take again": ("done", LEADS, {"done"}, lambda s, *a: working.take_again(*a)),
    "close": ("done", DESK, {"done"}, lambda s, *a: working.close(*a)),
    "reopen": ("closed", DESK, ENDED, lambda s, *a: working.reopen(*a, "")),
    "hold": ("accepted", LEADS, IN_HAND, lambda s, *a: holds.hold(*a, "wind")),
    "resume": ("held", LEADS, {"held"}, lambda s, *a: holds.resume(*a)),
    "hold outdoors": ("accepted", COMMAND, ANY, lambda s, *a: holds.hold_outdoors(*a[:2])),
    "release outdoors": ("held", COMMAND, ANY, lambda s, *a: holds.release_outdoors(*a[:2])),
    "standing order": ("pending", COMMAND, ANY, lambda s, *a: standing_orders.give(*a[:2], None, 1)),
    "correct": ("accepted", ON_IT | {"chief"}, ANY, lambda s, *a: corrections.correct(*a, MOVE)),
    "add words": (
        "pending",
        DESK | {"chief"},
        ANY,
        lambda s, *a: corrections.correct_and_log(*a, Changes(), "兩棵"),
    ),
    "refile": ("accepted", DESK, ANY, lambda s, *a: corrections.correct(*a, Changes(event_id=s.event.id))),
    "adopt": ("done", DESK, ANY, lambda s, *a: corrections.adopt(*a[:2], s.event, [a[2]])),
    "escalate": ("accepted", ROSTER, ANY, lambda s, *a: rescue.escalate(*a)),
    "downgrade": ("rescue", DESK, {"rescue"}, lambda s, *a: rescue.downgrade(*a)),
    "merge": (
        "pending",
        DESK,
        ANY - {"rejected", "merged"},
        lambda s, *a: duplicates.merge(*a, s.other, sure=True),
    ),
    "merge one's own": (
        "pending",
        DESK | {"chief"},
        ANY - {"rejected", "merged", "rescue"},
        lambda s, *a: duplicates.merge(*a, s.other, by_its_reporter=True),
    ),
    "unmerge": ("merged", DESK, {"merged"}, lambda s, *a: duplicates.unmerge(*a)),
    "separate": ("merged", DESK | {"chief"}, {"merged"}, lambda s, *a: duplicates.separate(*a)),
    "refer": ("accepted", LEADS, ANY - {"rejected", "merged"}, lambda s, *a: referring.refer(*a, "台電")),
    "EMIC number": ("accepted", LEADS, ANY, lambda s, *a: referring.note_emic_number(*a, "1" * 15)),
    "ring back": ("done", STAFF, ANY, lambda s, *a: ring_backs.rang_back(*a)),
    "approve many": (
        "pending",
        COMMAND,
        {"pending", "rescue"},
        lambda s, *a: in_bulk(bulk.act(*a[:2], "approve", [a[2]])),
    ),
    "accept many": (
        "assigned",
        LEADS,
        UNTAKEN | {"rescue"},
        lambda s, *a: in_bulk(bulk.act(*a[:2], "accept", [a[2]])),
    ),
    "finish many": ("accepted", LEADS, IN_HAND, lambda s, *a: in_bulk(bulk.act(*a[:2], "finish", [a[2]]))),
    "close many": ("done", DESK, {"done"}, lambda s, *a: in_bulk(bulk.act(*a[:2], "close", [a[2]]))),
    "hold many": (
        "accepted",
        LEADS,
        IN_HAND - {"held"},
        lambda s, *a: in_bulk(bulk.hold(*a[:2], [a[2]], "wind")),
    ),
    "resume many": ("held", LEADS, {"held"}, lambda s, *a: in_bulk(bulk.act(*a[:2], "resume", [a[2]]))),
    "merge many": ("pending", DESK, OPEN - {"rescue"}, lambda s, *a: bulk.merge(*a[:2], [a[2]])),
    "take many again": ("done", LEADS, {"done"}, lambda s, *a: in_bulk(bulk.take_again(*a[:2], [a[2]]))),
}

# What even the commander is refused: the case's state, the refusal's key, and the call.
REFUSED = [
    ("pending", "decide.no_such_unit", lambda s, *a: deciding.redirect(*a, a[2].round, "太空組")),
    ("accepted", "decide.no_such_unit", lambda s, *a: deciding.set_assisting(*a, ["民政組", "太空組"])),
    ("accepted", "case.overtaken", lambda s, *a: deciding.redirect(*a, a[2].round - 1, "民政組")),
    ("assigned", "case.overtaken", lambda s, *a: working.accept(*a, "防救組")),
    ("assigned", "case.overtaken", lambda s, *a: working.decline(*a, "防救組")),
    ("rescue", "merge.rescue_elsewhere", lambda s, *a: duplicates.merge(*a, s.other)),
    ("pending", "correction.nothing_changed", lambda s, *a: corrections.correct_and_log(*a, Changes(), "")),
    ("pending", "emic.not_a_number", lambda s, *a: referring.note_emic_number(*a, "123")),
    ("pending", "emic.number_taken", lambda s, *a: referring.note_emic_number(*a, EMIC_NUMBER)),
]


async def staged(centre):
    """Everyone who might call a rule, and a case in each state."""
    listed = {person.name: person for person in await Person.roster(centre.db)}
    people = {part: listed[person.name] for part, person in CAST.items()}
    people["sweeper"] = Person(name="清潔隊員", role=Role.MEMBER, unit="環保組")
    await roster.add(centre, None, people["sweeper"])
    people["stranger"] = Person(name="路人", role=Role.STRANGER)
    for part in ("commander", "cleaner", "builder", "chief"):
        people[f"former {part}"] = people[part].model_copy(update={"removed": True})
    boss, cases = people["commander"], {}
    for number, state in enumerate([*sorted(ANY), "other"], 1):
        house = dict.fromkeys(("address", "address_key"), f"復興路{number}號")
        report = Report(
            category=Category.TREE,
            emic_type="",
            life_at_risk=state == "rescue",
            reported_at=centre.now,
            **house,
        )
        case = cases[state] = await filing.file_case(centre, people["chief"], report, [])
        if state in IN_HAND | ENDED:
            await deciding.approve(centre, boss, case, case.round)
            await deciding.set_assisting(centre, boss, case, ["工務組"])
    await working.accept(centre, people["cleaner"], cases["accepted"])
    await working.ask_for_support(centre, people["cleaner"], cases["accepted"], "")
    await holds.hold(centre, boss, cases["held"], "wind")
    for state in ("done", "closed"):
        await working.finish(centre, boss, cases[state], "", [])
    await working.close(centre, boss, cases["closed"])
    await deciding.reject(centre, boss, cases["rejected"], None, "查無")
    await duplicates.merge(centre, boss, cases["merged"], cases["other"])
    await referring.note_emic_number(centre, boss, cases["other"], EMIC_NUMBER)
    event = await Event(
        name="颱風",
        hazard="typhoon",
        level=2,
        opened_at=centre.now,
        closed_at=centre.now,
        opener_id=boss.id,
    ).add(centre.db)
    return SimpleNamespace(
        team=await teams.make(centre, boss, "二號艇"), centre=centre, people=people, cases=cases, event=event
    )


class Undo(Exception):
    pass


async def refusal(stage, call, who, state):
    """The key of the refusal, which must have changed nothing, or None. Whatever the call did is undone."""
    db, key = stage.centre.db, None
    case, stage.other = [await Case.get(db, stage.cases[each].id) for each in (state, "other")]
    before = await Case.get(db, case.id), await LogLine.latest(db, 1)
    with suppress(Undo):
        async with stage.centre.attempt():
            try:
                await call(stage, stage.centre, stage.people[who], case)
            except Problem as problem:
                key = problem.key
                assert (await Case.get(db, case.id), await LogLine.latest(db, 1)) == before
            raise Undo
    return key


async def test_each_rule_refuses_the_wrong_person_the_wrong_state_and_wrong_arguments(telegram_town):
    async with telegram_town.app.services.context() as centre:
        stage, found = await staged(centre), {}
        for name, (usual, _, _, call) in RIGHTS.items():
            found[name] = (
                {who for who in stage.people if not await refusal(stage, call, who, usual)},
                {state for state in ANY if not await refusal(stage, call, "commander", state)},
            )
        refusals = [await refusal(stage, call, "commander", state) for state, _, call in REFUSED]
    assert found == {name: (who, states) for name, (_, who, states, _) in RIGHTS.items()}
    assert refusals == [key for _, key, _ in REFUSED]


async def test_only_the_desk_makes_a_drill_and_only_a_sole_reporter_withdraws(telegram_town):
    async with telegram_town.app.services.context() as centre:
        stage = await staged(centre)
        people, case = stage.people, stage.cases["accepted"]
        for part in ("chief", "cleaner", "duty"):
            await corrections.correct(centre, people[part], case, Changes(drill=True))
            assert (await Case.get(centre.db, case.id)).drill == (part == "duty")

        alone, shared = stage.cases["pending"], stage.cases["other"]
        await shared.add_reporter(centre.db, people["neighbour"].id)
        assert await filing.withdraw(centre, people["chief"], alone)
        assert not await filing.withdraw(centre, people["chief"], shared)
        assert [(await Case.get(centre.db, each.id)).is_open for each in (alone, shared)] == [False, True]
