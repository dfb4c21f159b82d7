"""What a wrong guess may not cost: quotes, forwards, late messages, closed cases, crews and strangers."""

from datetime import timedelta

import pytest

from bot.eoc.intake import news, settling
from bot.problem import Problem
from storage.people import Person, Role
from storage.tellings import Telling
from tests.support.activation import open_event
from tests.support.town import QIXING, START, jpeg, spot


async def filed(town, words, by=None):
    await (by or town.chief).fill(words, "送出")
    return await town.case()


async def taken(town, words):
    await town.approve(case := await filed(town, words, town.neighbour))
    await (town.rescuer if case.life_at_risk else town.cleaner).press("接案", on=case.number)
    return case


async def wrote(actor, words, where=None):
    """Returns the message, to be quoted."""
    message = actor.platform.text(actor.user, (where or actor.chat).chat_id, words)
    await actor.town.settle()
    return message


async def facts(town):
    return [(case.address, case.life_at_risk) for case in await town.cases()]


async def test_a_telling_is_read_whole_and_each_reply_says_something_new(town):
    answers = [
        await town.chief.say(words) for words in ("中山路二段200號樹倒下來", "有壓到人", "快點", "快點")
    ]
    await town.wait(seconds=30)
    assert "中山路二段200號樹倒下來\n有壓到人" in town.rescuer.chat.find("地點：中山路二段200號", "接案")
    assert all(each.text.startswith("收到") for each in answers)
    assert len({each.text for each in answers}) == len(answers)


async def test_a_presumed_place_is_marked_and_one_press_from_dropped(town):
    await filed(town, "中華路20號淹水")
    assert "中華路20號（推定）" in await town.chief.say("另外也有一棵樹倒了")
    await town.chief.fill("另一處", "光復商工", "送出")
    assert await facts(town) == [("中華路20號", False), ("光復商工", False)]


async def test_danger_taken_for_news_leaves_the_case_when_its_own_place_comes(town):
    await filed(town, "中山路150號路樹倒塌")
    await town.chief.say("有人掉進大排了")
    await town.wait(seconds=70)
    await town.chief.say("在神農路400號後面")
    await town.wait(seconds=30)
    assert await facts(town) == [("中山路150號", False), ("神農路400號後面", True)]


async def test_a_change_made_by_words_is_undone_by_one_press(town):
    await filed(town, "中華路20號有人受困")
    await town.chief.fill("打錯了 是中華路200號 有3人受困", "改回原樣")
    assert [(case.address, case.people) for case in await town.cases()] == [("中華路20號", None)]


async def test_a_quote_of_ones_own_message_means_that_case(town):
    mine = await wrote(town.chief, "中華路80號2人受困")
    await town.chief.press("送出")
    await filed(town, "文昌路21號1人受困")
    town.rescuer.chat.news()
    await town.chief.say("這件人已經自己出來了 不用來了", quote=mine)
    told = town.rescuer.chat.news()
    assert ("115-0001" in told, "115-0002" in told) == (True, False)
    assert all(case.is_open for case in await town.cases())


async def test_what_is_quoted_in_a_group_is_part_of_the_report(town):
    field = town.platform.group_chat("里長群組")
    pin = town.platform.location(town.neighbour.user, field.chat_id, *QIXING)
    await town.settle()
    await town.chief.say("這裡有2人受困", field, quote=pin)
    await town.wait(seconds=30)
    assert (await town.case()).latitude == QIXING[0]

    residents = await wrote(town.stranger("王小明"), "我們家復興路5號阿嬤困在二樓", field)
    await town.neighbour.say("這件請派人處理", field, quote=residents)
    await town.wait(seconds=30)
    assert "王小明" in town.rescuer.chat.find("地點：復興路5號", "接案")


async def test_a_forward_is_marked_and_left_to_the_desk(telegram_town):
    town = telegram_town
    town.platform.forward(
        town.chief.user, town.chief.user, "我家文昌路21號淹水 出不去", "王小明", START - timedelta(400)
    )
    await town.wait(minutes=10)
    assert "轉傳 王小明 2025/07/06" in town.duty.chat.find("文昌路21號", "派出救援")
    assert not await town.cases()


async def test_a_late_message_belongs_to_what_was_open_when_it_was_written(town):
    me = town.chief.user
    await town.chief.say("復興路5號路樹倒了")
    written_at, town.clock._ahead = town.clock._ahead, town.clock._ahead + timedelta(minutes=20)
    await town.chief.say("文昌路9號2人受困")
    now, town.clock._ahead = town.clock._ahead, written_at
    town.platform.location(me, me, *spot(0))
    town.platform.text(me, me, "取消")
    town.clock._ahead = now
    await town.wait(minutes=1)
    tree, rescue = await town.cases()
    assert (tree.latitude, rescue.latitude, rescue.status) == (spot(0)[0], None, "assigned")


async def test_of_two_corrections_that_arrive_swapped_the_newer_stands(town):
    await filed(town, "中華路20號2人受困")
    earlier = town.clock._ahead
    town.clock.advance(timedelta(seconds=20))
    await town.chief.say("打錯了 是中華路28號")
    now, town.clock._ahead = town.clock._ahead, earlier
    town.platform.text(town.chief.user, town.chief.user, "打錯了 是中華路26號")
    town.clock._ahead = now
    await town.settle()
    assert await facts(town) == [("中華路28號", True)]


@pytest.mark.parametrize("words", ["那邊又來了很嚴重", None])
async def test_a_closed_case_takes_nothing_by_guess(telegram_town, words):
    town = telegram_town
    await town.approve(await filed(town, "中華路20號路樹倒了"))
    await town.cleaner.say("完成 1")
    await town.duty.say("結案 1")
    assert "已補到" not in await (town.chief.say(words) if words else town.chief.show(jpeg()))
    await town.wait(minutes=3)
    assert town.duty.chat.last.button("建立案件")


@pytest.mark.parametrize(
    ("messages", "address"),
    [
        (["民權街5號2樓 3人受困", "送出", "民權街5號那戶還在等"], "民權街5號2樓"),
        (["復興路90巷淹水", "巷底8號", "送出"], "復興路90巷8號"),
        (["豆苑路一段300號水溝滿出來了", "斗苑路啦打錯", "送出"], "斗苑路一段300號"),
        (["公所街1號2人受困", "送出"], "公所街1號"),
    ],
)
async def test_a_place_only_gains_detail(telegram_town, messages, address):
    await telegram_town.chief.fill(*messages)
    assert [case.address for case in await telegram_town.cases()] == [address]


async def test_a_wrong_pin_goes_with_its_correction(town):
    await town.chief.report("受困", "2人受困")
    await town.chief.say("位置傳錯了，是西安里斗苑路一段300號")
    case = await town.case()
    assert (case.latitude, case.village) == (None, "西安里")


async def test_the_correction_form_takes_an_address_and_lets_other_things_pass(telegram_town):
    town = telegram_town
    await filed(town, "中華路80號淹水")
    await filed(town, "代報 王先生 0900000123 光復路9號停電", town.duty)
    await town.duty.fill("更正 115-0001", "中華路90號", "送出")
    await town.duty.fill("更正 115-0001", "更正 115-0002 電話是0900000789")
    await town.duty.fill("更正 115-0001", "復興路5號淹水到膝蓋", "送出")
    assert [(case.address, case.caller_phone) for case in await town.cases()] == [
        ("中華路90號", None),
        ("光復路9號", "0900000789"),
        ("復興路5號", None),
    ]


async def test_a_crews_words_reach_the_desk_gathered_and_end_nothing(town):
    await taken(town, "中山路150號路樹倒塌")
    await taken(town, "宮前街36號招牌掉落")
    town.duty.chat.news()
    await town.cleaner.fill("招牌處理好了", "玻璃也掃掉了")
    assert [case.status for case in await town.cases()] == ["accepted", "accepted"]
    await town.wait(minutes=1)
    (gathered,) = town.duty.chat.news()
    assert "招牌處理好了" in gathered
    assert "玻璃也掃掉了" in gathered
    await town.duty.press("115-0002 招牌掉落 完成")
    assert [case.status for case in await town.cases()] == ["accepted", "done"]


async def test_words_about_one_of_several_go_on_under_every_number_until_a_press_says_which(town):
    await filed(town, "中華路80號2人受困")
    await filed(town, "文昌路21號1人受困")
    town.rescuer.chat.news()
    assert "是哪一件" in await town.chief.say("打錯了 是4個人")
    (told,) = town.rescuer.chat.news()
    assert all(each in told for each in ("115-0001", "115-0002", "4個人"))
    await town.chief.press("115-0001")
    assert [case.people for case in await town.cases()] == [4, 1]


async def test_a_hold_and_its_release_are_offered_and_never_made_by_words(telegram_town):
    town = telegram_town
    await taken(town, "中山路150號路樹倒塌")
    for words, label, hold in (("風停後處理", "暫緩到風停", "wind"), ("風停了，繼續處理", "恢復處理", None)):
        await town.cleaner.say(words)
        assert (await town.case()).hold != hold
        await town.cleaner.press(label)
        assert (await town.case()).hold == hold


@pytest.mark.parametrize(
    "words", ["收到，今天請假沒辦法過去", "好 但是要明天才能到", "我現在走不開，家裡淹水"]
)
async def test_only_a_bare_yes_counts_as_coming(telegram_town, words):
    town = telegram_town
    await open_event(town)
    assert (await town.builder.say(words)).button("無法出勤")
    await town.wait(minutes=6)
    assert words in town.duty.chat
    assert not [line for line in await town.log() if line.kind in ("callout.acknowledged", "case.reported")]


async def test_a_strangers_pin_and_foreign_words_reach_the_desk(town):
    carer = town.stranger("Siti")
    assert "Telepon 119" in await carer.say("kakek saya tidak bangun")
    assert "dengan lokasinya" in await carer.share(*QIXING)
    assert "23.856291" in town.duty.chat.find("kakek saya", "派出救援")


async def test_a_keyword_without_the_right_is_refused_and_goes_nowhere(town):
    await filed(town, "中山路150號路樹倒塌")
    town.duty.chat.news()
    assert "限" in await town.chief.say("看板")
    await town.wait(minutes=4)
    assert not town.duty.chat.news()


async def test_a_message_that_cannot_be_read_is_said_so_to_both(telegram_town):
    town = telegram_town
    town.platform.post(
        town.chief.user, town.chief.user, story={"id": 1, "chat": {"id": 1, "type": "private"}}
    )
    await town.settle()
    assert "讀不出來" in town.chief.chat.last
    assert "0900000006" in town.duty.chat.find("讀不出")


async def test_only_the_desk_settles_an_item_and_only_it_or_the_sender_confirms(telegram_town):
    town = telegram_town
    case = await filed(town, "中山路150號路樹倒塌")
    await town.chief.say("不用來了")
    await town.neighbour.say("請問沙包要去哪裡領")
    async with town.app.services.context() as centre:
        *_, offer, item = await Telling.every(centre.db)
        outsiders = [
            each for each in await Person.roster(centre.db) if each.role in (Role.LEADER, Role.REPORTER)
        ]
        for person in [*outsiders, Person(name="路人", role=Role.STRANGER)]:
            rules = [
                settling.decide_danger(centre, person, item, True),
                settling.make_a_case(
                    centre, person, item, {"category": "tree", "place": {"address": "中華路1號"}}
                ),
                settling.add_to(centre, person, item, case),
                settling.answer(centre, person, item, "好"),
                settling.dismiss(centre, person, item),
            ]
            rules += (
                []
                if person.id == town.chief.id
                else [news.confirm(centre, person, offer, case, offer.offers[0])]
            )
            for rule in rules:
                with pytest.raises(Problem):
                    await rule
    assert len(await town.read(Telling.waiting)) == 1


async def test_a_neighbour_in_the_group_puts_the_house_right_and_the_crew_hears(town):
    field = town.platform.group_chat("里長群組")
    await town.chief.say("光復路15號有人受困", field)
    await town.wait(minutes=1)
    for words in ("那是光復路51號啦", "他們在後面鐵皮屋 要從後巷進去"):
        await town.neighbour.say(words, field)
        assert "115-0001" in town.rescuer.chat.find(words)
    assert [case.address for case in await town.cases()] == ["光復路15號"]


async def test_a_clerks_next_caller_is_another_call_and_a_correction_finds_the_first(telegram_town):
    town = telegram_town
    await town.duty.say("代報 王先生 0900000444 復興路3號樹倒")
    await town.duty.say("李太太 0900000222 她媽媽被困在家裡")
    await town.duty.say("民生路8號")
    await town.duty.say("王先生那件是5號不是3號")
    await town.wait(minutes=3)
    found = {(case.address, case.caller, case.life_at_risk) for case in await town.cases()}
    assert found == {("民生路8號", "李太太", True), ("復興路5號", "王先生", False)}


@pytest.mark.parametrize("words", ["還有一個在裡面啦", "阿嬤還在裡面 你們只帶走阿公"])
async def test_someone_left_behind_reaches_the_crew_that_has_just_left(telegram_town, words):
    town = telegram_town
    await filed(town, "光復路15號有人受困")
    await town.wait(minutes=20)
    await town.rescuer.fill("完成 1", "全部救出")
    await town.chief.say(words)
    await town.wait(seconds=30)
    assert "115-0001" in town.rescuer.chat.find(words)


async def test_not_yet_after_a_command_finishes_nothing(telegram_town):
    town = telegram_town
    await taken(town, "中山路150號路樹倒塌")
    await taken(town, "宮前街36號招牌掉落")
    await town.cleaner.say("完成 2 還沒 1好了")
    assert [case.status for case in await town.cases()] == ["accepted", "accepted"]


@pytest.mark.parametrize(
    "words",
    [
        "中華路20號車子被困在水裡 人沒事",
        "中華路20號有車受困 車主已經走了",
        "中華路20號的人救出來了 剛剛被困在二樓",
    ],
)
async def test_those_who_are_out_already_are_asked_about_and_not_sent_for(telegram_town, words):
    town = telegram_town
    await town.chief.say(words)
    await town.wait(minutes=6)
    assert "🆘" in town.duty.chat.find(words)
    assert not any(case.life_at_risk for case in await town.cases())


async def test_a_strangers_later_words_join_their_cry(telegram_town):
    town = telegram_town
    stranger = town.stranger()
    assert "請傳地址" not in await stranger.say("光復路15號有人受困")
    await town.wait(minutes=12)
    assert "已轉給值班人員" in await stranger.say("他們有三個人 在二樓")
    assert town.duty.chat.find("光復路15號有人受困\n他們有三個人")
