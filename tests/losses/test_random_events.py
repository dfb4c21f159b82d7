"""Random events, against a plain model of who is where. Every source of the toll must agree with it."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from bot.eoc.cases import deciding, duplicates
from bot.eoc.intake import filing
from bot.eoc.losses import relief, tallies
from bot.eoc.registers import entries
from bot.eoc.requests import county
from bot.handlers.losses import totals
from bot.problem import Problem
from storage.cases import Case, Report, Status
from storage.categories import EMIC_TYPES, Category
from storage.entries import Entry
from storage.loss_kinds import HARMED, STATES
from storage.people import Person
from tests.support.activation import open_event


async def act(context, desk, chance):
    cases, people = await Case.every(context.db), await Entry.every(context.db)
    move = chance.choice(
        ["report", "report", "add", "add", "add", "change", "void", "reject", "merge", "end"]
    )
    if move == "report" or not cases:
        kind = chance.choice([Category.TRAPPED, Category.TREE])
        rescue = (
            {"life_at_risk": True, "people": chance.choice([None, 2, 5])} if kind == Category.TRAPPED else {}
        )
        report = Report(category=kind, emic_type=EMIC_TYPES[kind], reported_at=context.now, **rescue)
        await filing.file_case(context, desk, report, [])
        return
    case = chance.choice(cases)
    answers = {
        "name": "某人",
        "state": chance.choice(["dead", *STATES]),
        "among_trapped": chance.random() < 0.7,
    }
    if move == "add":
        about = {"subject": str(case.id), "case_id": case.id, "event_id": case.event_id}
        entry = Entry(form="casualty", answers=answers, author_id=desk.id, made_at=context.now, **about)
        await entries.add(context, desk, entry)
    elif move == "change" and people:
        await entries.correct(context, desk, chance.choice(people), answers)
    elif move == "void" and people:
        entry = chance.choice(people)
        await entries.set_voided(context, desk, entry, not entry.voided)
    elif move == "reject":
        await deciding.reject(context, desk, case, None, "")
    elif move == "merge" and case.status == Status.MERGED:
        await duplicates.unmerge(context, desk, case)
    elif move == "merge":
        await duplicates.merge(context, desk, case, chance.choice(cases))
    elif move == "end" and case.is_open:
        await case.model_copy(update={"status": Status.DONE, "done_at": context.now}).save(context.db)


async def expected(db):
    cases, toll, named = {case.id: case for case in await Case.every(db)}, Counter(), Counter()
    for entry in await Entry.every(db):
        case, state = cases[cases[entry.case_id].merged_into or entry.case_id], entry.answers["state"]
        if not entry.voided and (state == "dead" or case.status != Status.REJECTED):
            toll[state] += 1
            named[case.id] += entry.answers["among_trapped"]
    for case in cases.values():
        if case.life_at_risk and case.is_open:
            toll["trapped"] += max(0, (case.people or 1) - named[case.id])
    return +toll


def of_people(figures, kinds=STATES):
    return {kind: figures[kind] for kind in kinds if figures.get(kind)}


@pytest.mark.parametrize("seed", range(3))
async def test_every_source_gives_the_same_toll(telegram_town, seed):
    town, chance = telegram_town, random.Random(seed)
    event = await open_event(town)
    desk = await town.read(Person.get, town.commander.id)
    for _ in range(60):
        with suppress(Problem):
            async with town.app.services.context() as context:
                await act(context, desk, chance)
        async with town.app.services.context() as context:
            db, toll = context.db, await expected(context.db)
            in_all = await tallies.event_totals(db, event.id)
            by_case = Counter()
            for case in await Case.every(db):
                if case.status != Status.MERGED:
                    told = await county.toll(db, case, [])
                    by_case.update(of_people(told, ["dead"]) if case.status == Status.REJECTED else told)

            assert tallies.tally(await tallies.casualties(db, event.id)) == toll  # the printed lists
            assert await tallies.casualty_tally(db, event.id) == toll  # /status
            assert of_people(await totals.summary_figures(context, event.id)) == of_people(toll, HARMED)
            assert by_case == of_people(toll, HARMED)  # the reports to the county
            assert of_people(in_all | {"trapped": in_all.get("trapped_now")}) == toll
            assert in_all.get("trapped", 0) >= toll["trapped"] + in_all.get("rescued", 0)
            assert (
                sum(claim.loss.kind == "dead" for claim in await relief.claims(db, event.id)) == toll["dead"]
            )
