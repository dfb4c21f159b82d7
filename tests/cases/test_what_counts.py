"""Rescues are sent again when they must be, drills stay apart from real cases, and nobody counts as none."""

from storage.cases import Status
from tests.support.activation import open_event
from tests.support.registers import finish, totals
from tests.support.town import spot


async def real_report_in_a_drill(town, words):
    await town.neighbour.say(words)
    await town.neighbour.fill("這是真的災情", "送出")
    return await town.case()


async def test_new_danger_on_a_finished_rescue_sends_rescuers_again(town):
    case = await town.chief.report("受困", "2人受困在二樓")
    await finish(town.rescuer, case)
    assert (await town.case(case)).status == Status.DONE
    town.rescuer.chat.news()

    await town.chief.say(f"續報 {case.number} 還有1人受困在三樓")
    await town.chief.press("送出")
    assert (await town.case(case)).status == Status.ASSIGNED
    assert town.rescuer.chat.news().button("接案")


async def test_a_real_case_filed_in_a_drill_stays_out_of_its_event(town):
    drill = await open_event(town, drill=True)
    practice = await town.chief.report()
    real = await real_report_in_a_drill(town, "中華路5號路樹倒了")
    assert (practice.drill, practice.event_id) == (True, drill.id)
    assert (real.drill, real.event_id) == (False, None)


async def test_a_real_case_cannot_be_merged_into_a_drills(town):
    await open_event(town, drill=True)
    practice = await town.chief.report(place=spot(1))
    real = await real_report_in_a_drill(town, "中華路5號路樹倒了")
    assert "演練" in await town.duty.say(f"/merge {real.number} {practice.number}")
    assert (await town.case(real)).status == Status.PENDING


async def test_a_rescue_with_no_head_count_counts_as_one_person(town):
    await open_event(town)
    case = await town.chief.report("受困", "有人受困")
    assert case.people is None
    assert "受困 1" in await town.duty.say("/status")
    assert (await totals(town))["trapped"] == 1
