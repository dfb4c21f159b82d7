"""Calls, acts and alarms at the desk go through the same rules as the chat."""

from tests.support.town import QIXING, jpeg

RESCUE = "中山路12號 淹水 2人受困 林先生 0900000123"


async def test_a_call_is_read_overruled_filed_once_and_reaches_the_crew(office):
    town, clerk = office.town, await office.sign_in(office.town.duty)
    facts = (await clerk.post("understand", words=RESCUE))["facts"]
    assert (facts["address"], facts["people"], facts["caller_phone"]) == ("中山路12號", 2, "0900000123")
    assert "電話" in (await clerk.call(RESCUE, facts={"caller_phone": "12"}))["problem"]
    assert "人數" in (await clerk.call(RESCUE, facts={"people": "很多"}))["problem"]
    for _ in range(2):  # as when the answer was lost
        assert "115-0001" in (await clerk.call(RESCUE, key="a", facts={"people": 3}))["said"]
    await town.settle()
    (case,) = await town.cases()
    assert (case.people, case.life_at_risk, case.reporter_id) == (3, True, town.duty.id)
    assert "中山路12號" in town.rescuer.chat.news().text
    assert not (await clerk.get("changes"))["alarm"]

    again = "中山路12號 有4人受困 林小姐 0900000456"
    heard = (await clerk.call(again))["heard"]
    assert (heard["question"], [each["id"] for each in heard["related"]]) == ("same", [case.id])
    await clerk.call(again, case=case.id, facts={"life_at_risk": False})
    (case,) = await town.cases()
    assert (case.life_at_risk, case.caller_phone) == (True, "0900000123")
    assert [each.phone for each in case.other_callers] == ["0900000456"]
    await clerk.call("現在有5人受困", case=case.id)
    assert (await town.case()).people == 5
    assert "115-0002" in (await clerk.call(again, apart=True))["said"]


async def test_doubtful_danger_and_a_missing_place_are_asked_but_a_rescue_never_waits(office):
    town, clerk = office.town, await office.sign_in(office.town.duty)
    assert (await clerk.call("中華路8號 是不是有人受困？"))["heard"]["question"] == "danger"
    assert (await clerk.call("有樹倒了"))["heard"]["question"] == "place"
    assert not await town.cases()
    await clerk.call("中華路8號 是不是有人受困？", facts={"life_at_risk": True})
    await clerk.call("有樹倒了", facts={"address": None})
    await clerk.call("有2人受困在屋頂")
    await clerk.call("有人被樹壓住受困", case=2)
    assert [case.life_at_risk for case in await town.cases()] == [True, True, True]


async def test_acts_keep_to_each_persons_rights_and_stale_ones_are_refused(office):
    town = office.town
    duty, boss, builder = [await office.sign_in(each) for each in (town.duty, town.commander, town.builder)]
    for words in (RESCUE, "中華路1號 樹倒", "中華路3號 樹倒", "中華路5號 樹倒"):
        await duty.call(words)
    assert "權限" in (await builder.act("can_wait", 1))["problem"]
    assert "權限" in (await builder.act("approve", 2))["problem"]
    assert "problem" in await builder.act("correct", 2, facts={"address": "別處路1號"})

    seen, cursor = await duty.rows(), (await duty.get("changes"))["cursor"]
    await town.commander.say("優先 1 危急")
    assert [row["urgency"] for row in (await duty.get(f"changes?since={cursor}"))["cases"]] == [1]
    assert "林鎮長" in (await duty.act("can_wait", 1, seen=seen))["problem"]
    assert (await town.cases())[0].urgency == 1

    await boss.act("approve", 2, 3, 4)
    assert "1 件不適用" in (await duty.act("hold", 1, 2))["said"]
    await duty.act("merge", 3, 4)
    await duty.act("correct", 3, at=QIXING[::-1])
    await duty.act("correct", 2, facts={"address": "復興路9號", "people": 2})
    await duty.act("finish", 3, words="已清除")
    await duty.act("close", 3)
    await duty.post("team", name="一號艇")
    await duty.act("give", 1, team=1)
    await duty.act("end", 1, ending="rescued")
    await town.settle()
    rescue, held, closed, merged = await town.cases()
    assert (rescue.rescued, held.hold, held.address, merged.merged_into) == (2, "wind", "復興路9號", 3)
    assert (closed.status, closed.address, closed.village) == ("closed", "中華路3號", "七星里")
    assert "復興路9號" in town.cleaner.chat.news().text
    assert ("case.closed", "吳值班") in [(line.kind, line.actor) for line in await town.log()]
    assert (await duty.get("changes"))["toRing"] == [1]
    await duty.act("rang_back", 1)
    assert (await duty.get("changes"))["toRing"] == []
    for words, found in (("115-0003", [3]), ("0004", [3]), ("民眾受困", [1]), ("0900-000-123", [1])):
        assert [row["id"] for row in (await duty.post("search", words=words))["cases"]] == found


async def test_an_alarm_rings_until_acknowledged_and_only_the_desk_reads_what_is_unconfirmed(office):
    town = office.town
    duty, builder = await office.sign_in(town.duty), await office.sign_in(town.builder)
    await town.chief.report("受困", "2人受困", photo=jpeg())
    first = (await duty.get("changes"))["alarm"]
    (photo,) = (await builder.get("cases/1"))["media"]
    assert (await builder.get(f"media/{photo['id']}/small")).startswith(b"\xff\xd8")
    await town.stranger().say("救命 中華路80號有人受困")
    await duty.post("acknowledge", up_to=first["upTo"])

    live = await builder.get("changes")
    assert (live["alarm"], live["items"]) == (None, [])
    await builder.post("acknowledge", up_to=10**6)
    live = await duty.get("changes")
    assert "中華路80號" in live["alarm"]["latest"][0]["text"]
    asked = {"action": "dispatch", "item": live["items"][0]["id"], "version": live["items"][0]["version"]}
    assert "problem" in await builder.post("item", **asked)
    assert "新的內容" in (await duty.post("item", **asked | {"version": 0}))["problem"]
    await duty.post("item", **asked)
    assert ((case := await town.case()).address, case.life_at_risk) == ("中華路80號", True)
    assert (await builder.get("changes"))["alarm"]


async def test_calls_from_paper_keep_their_times_and_are_entered_once(office):
    town, clerk = office.town, await office.sign_in(office.town.duty)
    sheet = "編號,時間,地點,災情,人數,報案人,電話\n1,08:15,中山路12號,淹水受困,3,林先生,0900000123\n"
    pasted = "8/9 23:40\t中華路5號\t樹倒\n\n稍早 中華路7號 樹倒\n8/11 10:00 中華路9號 樹倒"
    for _ in range(2):
        rows = (await clerk.post("paper", sheet.encode("big5")))["rows"]
        rows += (await clerk.post("paper?pasted=1", pasted))["rows"]
        assert [row["row"] for row in rows if "problem" in row] == [3, 4]
        for row in rows:
            await clerk.post("call", **row["call"])
    assert "115-0001" in rows[0]["taken"]
    local = town.app.services.township.local
    assert [(f"{local(case.reported_at):%d %H:%M}", case.people) for case in await town.cases()] == [
        ("10 08:15", 3),
        ("09 23:40", None),
    ]
    assert "時間" in (await clerk.post("paper", "姓名,電話\n甲,1"))["problem"]
