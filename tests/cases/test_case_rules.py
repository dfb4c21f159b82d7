"""Whatever anyone does in whatever order, a case stays sound and is never left unwatched."""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import pytest

from bot.eoc.cases import deciding, duplicates, holds, lateness, working
from bot.eoc.intake import filing
from bot.eoc.rights import COMMAND_ROLES
from bot.problem import Problem
from storage.cases import Case, Changes, Report, Status, count_cases
from storage.categories import Category
from storage.deadlines import Deadline
from storage.people import Person

UNITS = ["環保組", "工務組", "防救組"]


def random_step(chance, context, who, case, other):
    seen = case.round - (chance.random() < 0.2)
    return chance.choice(
        [
            lambda: deciding.approve(context, who, case, seen),
            lambda: deciding.redirect(context, who, case, seen, chance.choice(UNITS)),
            lambda: deciding.set_assisting(context, who, case, chance.sample(UNITS, 2)),
            lambda: deciding.reject(context, who, case, seen, "no"),
            lambda: working.accept(context, who, case),
            lambda: working.decline(context, who, case),
            lambda: working.note_progress(context, who, case, "on it", []),
            lambda: working.finish(context, who, case, "done", []),
            lambda: working.close(context, who, case),
            lambda: working.reopen(context, who, case, ""),
            lambda: filing.follow_up(
                context, who, case, "more", [], Changes(life_at_risk=chance.random() < 0.3 or None)
            ),
            lambda: holds.hold(context, who, case, "wind"),
            lambda: working.take_again(context, who, case),
            lambda: working.ask_for_support(context, who, case, ""),
            lambda: working.arrive(context, who, case),
            lambda: duplicates.merge(context, who, case, other),
            lambda: duplicates.unmerge(context, who, case),
        ]
    )()


async def check(db, people):
    cases = {case.id: case for case in await Case.every(db)}
    for case in cases.values():
        assert case.is_open == bool(await Deadline.of(db, lateness.DEADLINE, case.id))
        assert case.unit or case.status in (Status.PENDING, Status.REJECTED, Status.MERGED)
        assert case.unit not in case.assisting
        assert not (case.hold and case.life_at_risk)
        assert case.taker_id or case.status not in (Status.ACCEPTED, Status.DONE, Status.CLOSED)
        assert case.decider_id is None or people[case.decider_id].role in COMMAND_ROLES
        assert case.decided_at or case.life_at_risk or case.status in (Status.PENDING, Status.MERGED)
        assert (case.status == Status.MERGED) == bool(case.merged_into)
        assert not case.merged_into or cases[case.merged_into].status != Status.MERGED
    counted = Counter()
    for count in await count_cases(db):
        counted[count.status] += count.cases
    assert counted == Counter(case.status for case in cases.values())


@pytest.mark.parametrize("seed", range(4))
async def test_no_order_of_steps_breaks_a_case(telegram_town, seed):
    town, chance = telegram_town, random.Random(seed)
    people = {person.id: person for person in await town.read(Person.roster)}
    async with town.app.services.context() as context:
        for kind in (Category.TREE, Category.FLOOD, Category.TRAPPED):
            rescue = kind == Category.TRAPPED
            report = Report(category=kind, emic_type="", life_at_risk=rescue, reported_at=context.now)
            await filing.file_case(context, people[town.chief.id], report, [])
    likely = [people[town.commander.id]] * 5 + list(people.values())
    for step in range(150):
        town.clock.advance(timedelta(seconds=30))
        with suppress(Problem):
            async with town.app.services.context() as context:
                case, other = [await Case.get(context.db, chance.randint(1, 3)) for _ in range(2)]
                await random_step(chance, context, chance.choice(likely), case, other)
        await town.read(check, people)
        if step % 50 == 0:
            await town.settle()  # every card can be drawn in every state
    assert len({line.kind for line in await town.log()}) > 12
