"""A later message follows its case: by quote, by number, or as the sender's last."""

import pytest

from tests.support.activation import open_event
from tests.support.town import QIXING, spot


async def sent(town, words="中華路20號3人受困", by=None):
    await (by or town.chief).say(words)
    await (by or town.chief).press("送出")
    town.rescuer.chat.news()
    return await town.case()


@pytest.mark.parametrize(
    ("words", "address", "people"),
    [
        ("打錯了 是中華路200號才對", "中華路200號", 3),
        ("不是20號 是38號", "中華路38號", 3),
        ("更正 是中山路38號 共5人受困", "中山路38號", 5),
        ("續報 115-0001 更正 是中山路38號 共5人受困", "中山路38號", 5),
        ("講錯了 是2人", "中華路20號", 2),
        ("其中1人受困在二樓", "中華路20號", 3),
        ("講錯 五十三號才對", "中華路五十三號", 3),
        ("歹勢 是地政路不是中華路", "地政路20號", 3),
        ("不是20啦 是53", "中華路53號", 3),
        ("是53號啦", "中華路53號", 3),
        ("不對 是2個人 不是3個", "中華路20號", 2),
        ("打錯了 那三個人的兒子在地政路2號等", "中華路20號", 3),
        ("裡面還有一個外勞", "中華路20號", 4),
        ("救出一個了 還有兩個在裡面", "中華路20號", 3),
        ("他們已經被接到北斗國小了", "中華路20號", 3),
        ("鑰匙在中華路33號鄰長那裡", "中華路20號", 3),
        ("叫他們從斗中路繞進來 中山路淹水過不去", "中華路20號", 3),
        ("人已經救出來了", "中華路20號", 3),
        ("115-0001 前門進不去 要從後面巷子", "中華路20號", 3),
    ],
)
async def test_it_reaches_the_case_and_its_crew_with_no_press(town, words, address, people):
    await sent(town)
    assert "115-0001" in await town.chief.say(words)
    assert words.split()[-1] in town.rescuer.chat.news()
    await town.wait(minutes=6)
    assert [(case.address, case.people, case.life_at_risk) for case in await town.cases()] == [
        (address, people, True)
    ]


async def test_a_quote_outranks_the_last_case_even_after_a_restart(town):
    await sent(town)
    receipt = town.chief.chat.last
    await sent(town, "光復路9號路樹倒了")
    await town.restart()
    await town.chief.say("要從後面巷子進去", quote=receipt)
    assert "後面巷子" in town.rescuer.chat.news()


async def test_a_follow_up_needs_no_second_send(town):
    await sent(town)
    await town.chief.fill("續報", "前門進不去 要從後面巷子")
    assert "前門進不去" in town.rescuer.chat.news()


async def test_an_edit_corrects_and_a_reaction_does_nothing(town):
    await sent(town, "中華路88號2人受困")
    assert not await town.chief.edit("中華路88號2人受困")
    await town.chief.edit("中華路38號2人受困")
    assert "中華路88號 → 中華路38號" in town.rescuer.chat.news()
    assert not await town.chief.edit("中華路38號2人受困")
    await town.wait(minutes=3)
    assert [case.address for case in await town.cases()] == ["中華路38號"]


async def test_asking_after_it_is_answered_and_the_desk_hears(town):
    await sent(town)
    assert "待接案" in await town.chief.say("受困的那兩個消防隊到了沒")
    assert "消防隊到了沒" in town.group.news()
    await town.wait(minutes=3)
    assert len(await town.cases()) == 1


async def test_a_contact_card_goes_on_the_order(telegram_town):
    town = telegram_town
    await sent(town)
    contact = {"phone_number": "+886900000123", "first_name": "大明", "last_name": "王"}
    town.platform.post(town.chief.user, town.chief.user, contact=contact)
    await town.wait(seconds=20)
    await town.wait(seconds=20)
    assert "王大明 0900000123" in town.rescuer.chat.news()


@pytest.mark.parametrize(("answer", "people"), [(None, [3, 1]), ("另一處", [3, 1]), ("同一處", [4])])
async def test_in_doubt_it_asks_and_unanswered_keeps_danger_apart(town, answer, people):
    await sent(town)
    await town.wait(hours=1)
    await town.chief.fill("又有一個阿伯掉到大排裡面", *filter(None, [answer]))
    await town.wait(minutes=2)
    assert [case.people for case in await town.cases()] == people
    assert answer == "同一處" or "0900000006" in town.rescuer.chat.find("地點不明", "接案")


async def test_three_trees_on_a_patrol_are_three_cases(town):
    for n in range(3):
        await town.chief.say("這裡路樹倒了")
        await town.chief.share(*spot(3 * n))
        await town.wait(minutes=5)
    assert [case.longitude for case in await town.cases()] == [spot(3 * n)[1] for n in range(3)]


async def test_a_wrong_guess_is_one_press_from_undone(town):
    await sent(town)
    await town.chief.share(*QIXING)
    await town.chief.fill("不是這件", "路樹", "送出")
    assert [(case.address, case.latitude) for case in await town.cases()] == [
        ("中華路20號", None),
        ("", QIXING[0]),
    ]


async def test_who_is_asked_for_help_is_no_place(town):
    assert "在哪裡" in await town.chief.say("阿嬤困在家裡 請公所幫忙")
    assert "在哪裡" in await town.chief.say("快叫消防隊")
    await town.chief.fill("中華路20號", "送出")
    assert (await town.case()).address == "中華路20號"


async def test_a_pin_from_far_away_does_not_outweigh_the_address(town):
    await town.chief.say("我媽在光復里中山路88號受困在二樓 我人在台北")
    assert "地址為準" in await town.chief.share(25.0478, 121.517)
    await town.wait(seconds=30)
    case = await town.case()
    assert (case.village, case.outside, case.latitude) == ("光復里", False, None)


@pytest.mark.parametrize("step", ["這是真的災情", "這不是演習", "這件是真的 不是演的"])
async def test_a_rescue_that_went_out_as_a_drill_can_become_real(town, step):
    await open_event(town, drill=True)
    await town.chief.say("中山路88號2人受困")
    await town.wait(seconds=40)
    town.rescuer.chat.news()
    await town.chief.fill(step)
    case = await town.case()
    assert (case.drill, case.event_id) == (False, None)
    assert "真實災情" in town.rescuer.chat.news()


@pytest.mark.parametrize(
    ("words", "addresses"),
    [
        ("復興路那件打錯 是53號", ["復興路53號", "斗中路20號"]),
        ("黃先生又打來 說是30號不是35號", ["復興路30號", "斗中路20號"]),
        ("那兩個人救出來了", ["復興路35號", "斗中路20號"]),
    ],
)
async def test_it_finds_the_earlier_case_that_it_mentions(town, words, addresses):
    await sent(town, "代報 黃先生 0900000456 復興路35號2人受困", town.duty)
    await sent(town, "代報 林太太 斗中路20號淹水", town.duty)
    await town.duty.say(words)
    assert words in town.rescuer.chat.news()
    assert (await town.cases())[0].address == "復興路35號"
    if "救出來" not in words:
        await town.duty.press("115-0001 民眾受困 照這樣更正")
    assert [(case.address, case.caller) for case in await town.cases()] == list(
        zip(addresses, ["黃先生", "林太太"], strict=True)
    )


async def test_a_pin_that_turns_out_to_begin_a_new_report_leaves_the_last_case(town):
    await sent(town)
    await town.chief.share(*QIXING)
    await town.chief.say("這裡也有人受困")
    await town.wait(seconds=30)
    assert [(case.address, case.latitude) for case in await town.cases()] == [
        ("中華路20號", None),
        ("", QIXING[0]),
    ]


async def test_a_slip_put_right_in_the_same_breath(town):
    assert (await sent(town, "復興路35號 啊不是 53號 有人困住")).address == "復興路53號"


async def test_danger_at_another_house_typed_into_a_crews_form_is_a_rescue(town):
    await sent(town)
    await town.rescuer.fill("完成 1", "斗中路20號還有2人受困")
    await town.wait(seconds=30)
    assert [case.address for case in await town.cases()] == ["中華路20號", "斗中路20號"]


async def test_a_rescue_that_is_cancelled_before_it_went_is_still_read_by_the_desk(town):
    await town.chief.fill("斗中路20號有人受困", "取消")
    assert "請去電查證" in town.duty.chat.find("斗中路20號有人受困")
    assert not await town.cases()


async def test_reports_that_arrive_together_after_an_outage_each_keep_their_own_pin(town):
    me = town.chief.user
    for n in range(3):
        town.platform.text(me, me, f"路樹倒了，第{n}棵")
        town.platform.location(me, me, *spot(n))
        town.platform.text(me, me, "送出")
    await town.wait(minutes=20)
    assert [(case.latitude, case.longitude) for case in await town.cases()] == [
        pytest.approx(spot(n)) for n in range(3)
    ]


async def test_a_caller_who_rings_again_without_an_address_is_rescued_at_their_own(town):
    await sent(town, "代報 林太太 0900000111 復興路12號淹水", town.duty)
    await town.duty.say("代報 林太太 0900000111 她先生困在地下室")
    await town.wait(minutes=1)
    assert "她先生困在地下室" in town.rescuer.chat.find("復興路12號", "接案")
    assert len(await town.cases()) == 1
