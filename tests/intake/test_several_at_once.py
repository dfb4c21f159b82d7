"""Someone with several incidents open: each later word must find the right one."""

import pytest

from tests.support.town import QIXING, jpeg


@pytest.fixture
def town(telegram_town):
    return telegram_town


async def rescue_under_way(town):
    await town.chief.fill("中華路20號3人受困", "送出")
    await town.rescuer.press("接案")
    return await town.case()


async def places(town):
    return [(case.address, case.life_at_risk) for case in await town.cases()]


@pytest.mark.parametrize("words", ["阿財被樹壓到了", "一台車被水沖走 裡面有人"])
async def test_another_kind_of_harm_is_another_rescue_and_takes_its_own_pin(town, words):
    await rescue_under_way(town)
    await town.wait(minutes=20)
    await town.chief.say(words)
    await town.chief.share(*QIXING)
    await town.wait(minutes=6)
    first, second = await town.cases()
    assert (first.latitude, second.latitude) == (None, QIXING[0])
    assert second.life_at_risk


@pytest.mark.parametrize(
    "correction",
    ["剛剛受困那件打錯 是86號", "第一件講錯了 是86號", "代報 王先生 0900000123 剛才講錯 是中華路86號"],
)
async def test_a_correction_finds_the_call_that_it_describes(town, correction):
    await town.duty.fill("代報 王先生 0900000123 中華路80號2人受困", "送出")
    await town.duty.fill("代報 李太太 0900000456 光復路9號樹倒", "送出")
    await town.duty.say(correction)
    if "代報" not in correction:  # its words picked the case, where a phone number is certain
        assert await places(town) == [("中華路80號", True), ("光復路9號", False)]
        await town.duty.press("115-0001 民眾受困 照這樣更正")
    assert await places(town) == [("中華路86號", True), ("光復路9號", False)]
    assert "中華路86號" in town.rescuer.chat


async def test_a_head_count_or_a_place_in_a_list_picks_out_a_case(town):
    await town.chief.fill("1.光復路9號2人受困\n2.中華路20號3人受困", "全部送出")
    await town.chief.fill("第1個打錯 是19號", "115-0001 民眾受困 照這樣更正")
    assert await places(town) == [("光復路19號", True), ("中華路20號", True)]
    assert "115-0002" in await town.chief.say("3個人那件已經救出來了")


async def test_an_address_goes_to_the_call_that_lacks_one(town):
    await town.duty.say("代報 王先生 0900000123 阿嬤困在家裡")
    await town.duty.fill("代報 李太太 0900000456 光復路9號路樹倒了", "送出")
    await town.duty.say("地址是中華路80號")
    await town.wait(minutes=1)
    assert await places(town) == [("中華路80號", True), ("光復路9號", False)]


async def test_two_calls_in_one_message_keep_their_own_callers(town):
    calls = "代報 王先生 0900000123 中華路80號淹水\n李太太 0900000456 光復路9號阿公受困"
    await town.duty.fill(calls, "全部送出")
    await town.duty.fill("代報 林美玉中山路8號淹水 0900000789", "送出")
    callers = [(case.caller, case.caller_phone) for case in await town.cases()]
    assert callers == [("王先生", "0900000123"), ("李太太", "0900000456"), ("林美玉", "0900000789")]


@pytest.mark.parametrize(
    ("words", "address"),
    [("拍謝 是中山路啦", "中山路20號"), ("歹勢 26號啦", "中華路26號"), ("是在20號的隔壁 22號", "中華路22號")],
)
async def test_an_apology_is_a_correction(town, words, address):
    await rescue_under_way(town)
    await town.chief.say(words)
    assert await places(town) == [(address, True)]


async def test_the_house_next_door_is_on_the_same_road(town):
    await rescue_under_way(town)
    await town.chief.say("隔壁22號也有一個阿嬤出不來")
    await town.wait(minutes=1)
    assert await places(town) == [("中華路20號", True), ("中華路22號", True)]


async def test_a_correction_in_a_group_reaches_the_rescuers_whoever_makes_it(town):
    field = town.platform.group_chat("chiefs")
    await town.chief.say("中華路20號2人受困", field)
    await town.wait(minutes=1)
    await town.neighbour.say("陳里長講錯了 那間是中華路26號", field)
    assert "中華路26號" in town.rescuer.chat.news()
    await town.duty.say("115-0001 地址是28號")
    assert await places(town) == [("中華路28號", True)]


async def test_a_stranger_being_rescued_is_heard_by_the_crew(town):
    resident = town.stranger()
    await resident.say("救命 中華路20號 我們困在二樓")
    await town.duty.press("派出救援")
    assert "已轉告救援單位" in await resident.say("打錯 是26號")
    assert "是26號" in town.rescuer.chat.news()
    assert await places(town) == [("中華路20號", True)]


async def test_a_finished_rescue_comes_back_on_plain_words(town):
    await rescue_under_way(town)
    await town.rescuer.fill("完成 1", "全部救出", "按錯了 還沒救到")
    assert ((await town.case()).status, (await town.case()).rescued) == ("accepted", 0)

    await town.rescuer.fill("完成 1", "全部救出")
    await town.wait(minutes=10)
    town.rescuer.chat.news()
    await town.chief.say("還有一個沒出來")
    assert "115-0001" in town.rescuer.chat.news()


async def test_a_crew_answers_its_rescues_in_its_own_words(town):
    await town.chief.fill("中華路20號3人受困", "送出")
    await town.neighbour.fill("光復路9號2人受困", "送出")
    await town.rescuer.say("我們先去中華路")
    await town.rescuer.press("115-0001 民眾受困 接案")
    assert [case.status for case in await town.cases()] == ["accepted", "assigned"]
    await town.rescuer.say("水太深進不去 要船")
    assert "請求支援" in town.commander.chat.news()

    await town.rescuer.press("無法接案", on="115-0002")
    await town.rescuer.say("水太急過不去")
    await town.wait(minutes=1)
    assert "水太急過不去" in town.group.news()
    assert len(await town.cases()) == 2


async def test_a_crew_with_a_backlog_finishes_only_what_it_means_to(town):
    for place in ("光復路9號", "中山路二段50號", "文苑路一段88號"):
        await town.chief.fill(f"{place}樹倒了", "送出")
    await town.commander.say("核准 1 2 3")
    await town.cleaner.fill("接案 1 2 3", "光復路的等吊車來就處理好了", "完成 2 3 點再去收樹枝")
    assert [case.status for case in await town.cases()] == ["accepted", "done", "accepted"]
    await town.cleaner.say("文苑路那件好了")
    assert "115-0003" in await town.cleaner.show(jpeg())


async def test_one_freed_and_one_still_trapped_makes_a_rescue(town):
    await town.chief.fill("光復路9號樹倒了", "送出")
    await town.chief.say("樹下的車裡一個人已經救出來了 還有一個被壓住")
    assert await places(town) == [("光復路9號", True)]


@pytest.mark.parametrize(
    ("words", "address"),
    [("光復路8號也是", "光復路8號"), ("隔壁22號也是", "中華路22號"), ("22號也有", "中華路22號")],
)
async def test_there_too_after_a_rescue_is_possible_danger(town, words, address):
    await rescue_under_way(town)
    await town.chief.say(words)
    assert town.duty.chat.last.button("派出救援")
    await town.wait(minutes=5)
    assert await places(town) == [("中華路20號", True), (address, True)]


@pytest.mark.parametrize("by_number", [True, False])
async def test_danger_at_one_house_of_a_merged_power_cut_is_a_rescue_there(town, by_number):
    await town.chief.fill("中華路1號停電", "送出")
    await town.neighbour.fill("中華路38號停電", "送出")
    await town.duty.say("併案 2 1")
    await (
        town.duty.say("115-0002 他爸爸昏迷了") if by_number else town.neighbour.say("中華路38號阿公昏迷了")
    )
    await town.wait(minutes=1)
    assert await places(town) == [("中華路1號", False), ("中華路38號", True)]
    assert "0900000007" in town.rescuer.chat.find("中華路38號", "接案")


async def test_merging_a_rescue_into_another_house_is_asked_twice(town):
    await town.chief.fill("中華路1號2人受困", "送出")
    await town.neighbour.fill("光復路38號3人受困", "送出")
    assert "光復路38號" in await town.duty.say("併案 2 1")
    assert (await town.case()).is_open
    await town.duty.press("是同一處")
    assert (await town.case()).status == "merged"


async def test_a_crew_that_asks_for_help_can_make_a_drill_real(town):
    await town.commander.fill("開設", "風災", "二級", "測試颱風", "是演練", "送出")
    await town.chief.fill("演練 假設中山路88號真的有人受困", "送出")
    assert (await town.case()).drill
    await town.rescuer.press("接案")
    await town.rescuer.say("現場真的有人受傷 不是演練 快叫救護車")
    assert not (await town.case()).drill


async def test_the_village_round_takes_a_wordy_all_clear_and_a_list(town):
    await town.commander.fill("村里回報", "現在問一次")
    await town.chief.say("七星里平安 沒有人受困")
    await town.neighbour.say("1.光復路8號樹倒 2.光復路30號淹水 其他都好")
    assert len([line for line in await town.log() if line.kind == "report.submitted"]) == 2


async def test_a_desk_that_leaves_an_item_half_filed_is_asked_only_once(town):
    await town.chief.say("通報 停電")
    await town.wait(minutes=3)
    await town.duty.press("建立案件")
    await town.wait(minutes=3)
    town.duty.chat.news()
    await town.wait(minutes=3)
    assert "在哪裡" not in town.duty.chat.news()


async def test_the_name_of_a_scheduled_report_is_no_incident(town):
    assert "待填報" in await town.duty.say("災情統計")


async def test_danger_at_another_house_is_never_only_a_note_on_a_rescue(town):
    resident = town.stranger()
    await resident.say("救命 中華路20號 我們困在二樓")
    await town.duty.press("派出救援")
    await resident.say("隔壁也有人受困")
    assert town.duty.chat.find("隔壁也有人受困", "派出救援")

    await town.chief.say("不對 中華路80號也有2人受困", town.platform.group_chat("chiefs"))
    await town.wait(minutes=1)
    assert await places(town) == [("中華路20號", True), ("中華路80號", True)]
