import io

from PIL import Image

from tests.paperwork.files import fetch_for
from tests.support.activation import open_event
from tests.support.crowd import file_cases
from tests.support.shelters import check_in, open_shelter
from tests.support.town import jpeg, spot


async def test_only_changes_are_sent(wall):
    town = wall.town
    await wall.sign_in(town.duty)
    first, *_ = await file_cases(town, 30)
    whole = await wall.changes()
    assert len(whole["cases"]) == 30
    quiet = await wall.changes(whole)
    assert (quiet["cases"], quiet["head"]["gone"], quiet["panels"]) == ([], [], None)

    await town.approve(first)
    approved = await wall.changes(quiet)
    assert [(case["number"], case["status"]) for case in approved["cases"]] == [(first.number, "assigned")]

    await town.cleaner.press("接案")
    await town.cleaner.press("完成")
    await town.cleaner.say("已清除")
    await town.cleaner.press("送出")
    finished = await wall.changes(approved)
    assert (finished["head"]["gone"], finished["panels"]["finished"]) == ([first.id], 1)
    assert len((await (await wall.get("changes?since=another.9")).json())["cases"]) == 29


async def test_it_has_the_roll_call_late_reports_and_shelters_but_no_resident(wall):
    town = wall.town
    await open_event(town, "0810豪雨", hazard="水災")
    await town.cleaner.press("收到")
    await open_shelter(town, "乙活動中心", town.neighbour)
    await check_in(town.neighbour, "虛構住戶", 4, 5)
    await town.chief.report(words="屋主 A123456789 家門口樹倒了")
    await town.wait(hours=8, minutes=20)
    await wall.sign_in(town.duty)

    shown = await wall.changes()
    panels = shown["panels"]
    assert {"state": "acknowledged", "names": ["張隊長"]} in panels["rollCall"]
    assert ("災情統計", ["民政組（吳值班）"]) in [
        (late["title"], late["who"]) for late in panels["lateReports"]
    ]
    [shelter] = panels["shelters"]
    assert (shelter["people"], shelter["capacity"], shelter["crowding"]) == (9, 10, "nearly_full")
    assert "A1******89" in shown["cases"][0]["description"]
    assert "虛構住戶" not in str(shown)


async def test_a_caller_is_neither_on_the_wall_nor_among_the_causes(wall):
    town = wall.town
    words = "林阿伯 8884321 復興路35號樹倒"
    [case] = await file_cases(town, 1, description=words, caller="林阿伯", caller_phone="048884321")
    await town.settle()
    await wall.sign_in(town.duty)
    assert (await wall.changes())["cases"][0]["description"] == "復興路35號樹倒"
    form = await fetch_for(town.duty, case, "即時通報單")
    assert "復興路35號樹倒" in form
    assert words not in form
    assert (await town.case()).description == words


async def test_photos_are_those_of_cases_and_come_small(wall):
    town = wall.town
    await wall.sign_in(town.duty)
    await town.chief.report(place=spot(0), photo=jpeg(size=(2000, 1500)))
    await town.neighbour.say("/report")
    await town.neighbour.show(jpeg(1))

    [case] = (await wall.changes())["cases"]
    [photo] = case["photos"]
    small = await wall.http.get(f"{wall.address}photos/{photo}/small")
    assert Image.open(io.BytesIO(await small.read())).size == (240, 180)
    assert (await wall.get(f"photos/{photo + 1}/small")).status == 404


async def test_it_answers_while_the_bot_is_writing(wall):
    await wall.sign_in(wall.town.duty)
    async with wall.town.app.services.database.transaction():
        assert await wall.lets_us_in()


async def test_a_case_is_found_by_its_number_and_shows_later_news_without_phones(wall):
    town = wall.town
    await wall.sign_in(town.duty)
    case = await town.chief.report(photo=jpeg())
    await town.chief.say(f"{case.number} 壓到電線了 屋主 0900000123")
    for words in (case.number, "0001", "路樹倒塌"):
        assert (await (await wall.post("search", words)).json())["ids"] == [case.id]
    later = await (await wall.get(f"cases/{case.id}")).json()
    (note,) = later["notes"]
    assert ("壓到電線" in note["words"], "0900" in note["words"], len(later["photos"])) == (True, False, 1)


async def test_the_search_finds_open_and_finished_cases_for_those_signed_in(wall):
    town = wall.town
    first, second, _ = [
        await town.chief.report(words=words, place=spot(n))
        for n, words in enumerate(("榕樹倒了", "榕樹斷了", "黑板樹倒了"))
    ]
    await town.approve(first)
    await town.cleaner.say("完成 1")
    assert (await wall.post("search", "榕樹")).status == 401
    await wall.sign_in(town.duty)
    found = await (await wall.post("search", "榕樹")).json()
    assert (found["ids"], [case["status"] for case in found["ended"]]) == ([second.id, first.id], ["done"])
