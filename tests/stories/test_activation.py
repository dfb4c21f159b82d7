"""The commander opens the centre, resizes it and closes it."""

from storage.cases import Status
from tests.support.activation import close_event, open_event


async def test_opening_adopts_the_open_cases_and_closing_lists_them(town):
    early = await town.chief.report()
    event = await open_event(town)
    assert (event.name, event.hazard, event.level, event.drill) == ("測試颱風", "typhoon", 1, False)
    assert (await town.case(early)).event_id == event.id

    assert early.number in await town.commander.say("撤除")
    await town.commander.press("確定撤除")
    await town.wait(minutes=1)
    assert early.number in town.group.find("已撤除")
    logged = [(line.kind, line.event_id) for line in await town.log() if line.kind.startswith("event.")]
    assert logged == [("event.opened", event.id), ("event.closed", event.id)]


async def test_a_drill_takes_its_cases_with_it(town):
    await open_event(town, "防汛演習", drill=True)
    case = await town.chief.report()
    assert case.drill
    await close_event(town)
    assert "【演練】" in town.commander.chat.find("已撤除")
    assert (await town.case(case)).status == Status.CLOSED
    assert case.number in await town.commander.say(f"/case {case.number}")
    town.group.news()
    await town.wait(minutes=30)
    assert not town.group.news()
