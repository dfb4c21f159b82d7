"""A typhoon from activation to closure. The expected figures are worked out here, from the story alone."""

from collections import Counter

from bot.eoc.evacuation import evacuations
from bot.eoc.losses import relief, tallies
from storage.cases import Case
from storage.entries import Entry
from storage.events import Event
from storage.loss_kinds import HARMED
from storage.requests import Request
from tests.support.typhoon import ID_NUMBER, RESIDENT_NUMBER, play

EXPECTED = {
    "dead": 1,  # 王大明: trapped, then seriously injured, then died in hospital
    "missing": 0,  # 李阿土 was, and came home
    "seriously_injured": 1,  # 阮氏花, registered on the duplicate case
    "lightly_injured": 1,  # 王小美; the man in the red coat belongs to a rejected case
    "trapped": 0,
    "safe": 2,  # 王小弟 and 李阿土
    "houses_destroyed": 1,
    "houses_half_destroyed": 1,
    "households_flooded": 1 + 6,
    "roads": 1,
    "levees": 1,
    "schools": 1,  # nobody spoke of car parks or markets
    "farmland_hectares": 1.75,  # 1.5 + 0.25
    "crop_loss": 42.3,  # 30.2 + 12.1
    "livestock_loss": 8,
    "evacuated": 10 + 5,  # 七星里's 10 replaces its 8
    "refusing": 1 + 0,
    "not_home": 2 + 1,  # 七星里 left it blank the second time
}
SHELTERED = (2 + 3) + (1 + 1) + (3 + 1) - (1 + 1)
RESIDENTS = ("王大明", "王小美", "阮氏花", "李阿土", "林阿水", "高進財", "吳釣客")


async def test_a_typhoon_from_activation_to_closure(town):
    story = await play(town)
    event_id = story.event.id

    assert story.event.closed_at
    assert await town.read(tallies.totals, event_id) == EXPECTED
    people = await town.read(tallies.casualties, event_id)
    assert Counter(person.village for person in people) == {"七星里": 4, "中寮里": 1}
    assert await town.read(evacuations.by_village, event_id) == {
        "七星里": {"evacuated": 10, "refusing": 1, "not_home": 2},
        "光復里": {"evacuated": 5, "refusing": 0, "not_home": 1},
    }

    assert "死亡 1、重傷 1、輕傷 1、平安脫困 2" in story.status
    assert "已撤離 15、不願撤離 1、不在家 3" in story.status
    assert f"{SHELTERED} 人" in story.status
    (summary,) = await town.read(Entry.of, "damage_summary", event_id)
    off_the_form = ("safe", "households_flooded", "refusing", "not_home")
    from_registers = {key: figure for key, figure in EXPECTED.items() if key not in off_the_form}
    from_cases = {"flooded": 1, "signboards": 0, "cases": 2, "open_cases": 1}
    assert summary.answers == from_registers | from_cases | {
        "sheltered": SHELTERED,
        "taken_in": 11,
        "rescued": 3,
    }

    reports = await town.read(Entry.of, "county_report", event_id)
    tolls = [[each.answers.get(key) for key in ("stage", *HARMED)] for each in reports]
    assert tolls == [
        ["first", None, None, None, 1, 3],
        ["follow_up", None, None, 2, 1, 0],
        ["final", 1, None, 1, 1, 0],
    ]
    assert [request.state for request in await town.read(Request.every)] == ["answered"] * (3 + 4)

    claims = await town.read(relief.claims, event_id)
    assert Counter(claim.loss.kind for claim in claims) == {
        "dead": 1,
        "seriously_injured": 1,
        "houses_destroyed": 1,  # the half-destroyed one can be lived in
        "households_flooded": 2,
    }
    assert [(c.loss.kind, c.payment.answers["amount"]) for c in claims if c.payment] == [("dead", 200_000)]
    flood = await town.case(story.flood)
    assert (flood.passed_to, flood.emic_number) == ("開口契約廠商", "202608100000001")

    kept_for_good = str([line.facts for line in await town.log()])
    for private in (*RESIDENTS, ID_NUMBER, RESIDENT_NUMBER):
        assert private not in town.group
        assert private not in kept_for_good
    assert ID_NUMBER not in town.rescuer.chat


async def test_the_quick_tallies_of_status_agree_with_the_lists(telegram_town):
    town = telegram_town
    await play(town)
    event = await town.read(Event.latest)
    async with town.app.services.context() as context:
        for case in await Case.of_event(
            context.db, event.id
        ):  # so that its people are counted as waiting too
            if case.status != "merged":
                changes = {"status": "accepted", "life_at_risk": True, "people": 9, "category": "road"}
                await Case.model_validate(case.model_dump() | changes).save(context.db)
    for quick, listed in [
        (tallies.casualty_tally, tallies.casualties),
        (tallies.damage_tally, tallies.damage),
    ]:
        assert await town.read(quick, event.id) == tallies.tally(await town.read(listed, event.id)) != {}
