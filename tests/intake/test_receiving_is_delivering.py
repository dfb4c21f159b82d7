"""Whatever someone on the roster sends is before the desk, whether or not they press anything."""

import pytest

from bot import limits
from storage.tellings import Telling
from tests.support.town import QIXING, jpeg, spot


async def waiting_item(town, words="阿財他家那邊麻煩看一下"):
    await town.chief.say(words)
    await town.wait(minutes=3)
    return town.duty.chat.find(words, "建立案件")


async def test_a_kind_and_a_place_are_a_case_after_three_quiet_minutes(town):
    assert "3 分鐘內會送" in await town.chief.say("中山路二段50號前面樹倒了")
    await town.chief.show(jpeg())
    await town.wait(seconds=170)
    assert not await town.cases()
    await town.wait(seconds=10)
    assert "通報未完成" not in town.group.find("中山路二段50號")
    assert "115-0001" in town.chief.chat.last.text.splitlines()[0]

    await town.chief.fill("修改", "道路", "完全不通", "送出")
    (case,) = await town.cases()
    assert (case.answers["road"], case.incomplete, len(case.answers["photos"])) == ("blocked", False, 1)


@pytest.mark.parametrize("sent", [False, True])
async def test_cancelling_withdraws_a_case_that_nobody_has_acted_on(town, sent):
    await town.chief.say("中山路50號樹倒了")
    await (town.chief.press("送出") if sent else town.wait(minutes=3))
    await town.chief.say("取消")
    if sent:
        assert (await town.case()).is_open
        await town.chief.press("115-0001 路樹倒塌 撤回")
    assert (await town.case()).status == "rejected"


async def test_anything_else_waits_at_the_desk_and_is_chased_until_dismissed(town):
    assert "0900000006" in await waiting_item(town)
    town.duty.chat.news()
    await town.wait(minutes=10)
    assert "阿財" in town.duty.chat.news()
    assert "待確認 1 則" in await town.duty.say("/status")
    await town.duty.press("不用處理")
    town.duty.chat.news()
    await town.wait(hours=3)
    assert "阿財" not in town.duty.chat.news()


async def test_the_desk_makes_it_a_case_and_its_writer_hears(town):
    await town.duty.press((await waiting_item(town)).button("建立案件"))
    await town.duty.fill("淹水", "中華路7號", "送出")
    case = await town.case()
    assert (case.address, case.description) == ("中華路7號", "阿財他家那邊麻煩看一下")
    assert case.reporter_id == town.chief.id
    assert case.number in town.chief.chat.last
    assert not await town.read(Telling.waiting)


async def test_the_desk_adds_it_to_a_case(town):
    await town.approve(case := await town.neighbour.report())
    await town.duty.press((await waiting_item(town)).button("補到案件"))
    await town.duty.press(case.number)
    assert "阿財他家" in town.cleaner.chat.last
    assert not await town.read(Telling.waiting)


async def test_a_question_goes_to_the_desk_which_answers_it(town):
    assert "會回覆您" in await town.chief.say("請問沙包要去哪裡領")
    await town.duty.fill("回覆", "清潔隊門口", "送出")
    assert "清潔隊門口" in town.chief.chat.last
    assert not await town.cases()
    assert not await town.read(Telling.waiting)


async def test_its_writer_can_still_make_it_a_case(town):
    await waiting_item(town, "這邊的路樹倒了")
    assert "115-0001" in await town.chief.share(*QIXING)
    assert not await town.read(Telling.waiting)


async def test_only_the_desk_settles_it(town):
    dismiss = (await waiting_item(town)).button("不用處理")
    assert "限" in await town.cleaner.press(dismiss)


async def test_a_greeting_reaches_nobody(town):
    await town.chief.fill("大家早安 今天辛苦了", "各位長官晚安，颱風天請注意安全", "謝謝公所的幫忙")
    await town.wait(minutes=20)
    assert not town.duty.chat.news()
    assert not town.group.news()


async def test_each_recording_is_passed_on_within_half_a_minute(town):
    await town.chief.show(jpeg())
    await town.wait(minutes=12)
    for _ in range(2):
        town.duty.chat.news()
        await town.chief.speak()
        await town.wait(seconds=25)
        assert [
            message.content[:4] for message in town.duty.chat.news() if "請聽聽看" in message
        ] or town.duty.chat.last.links


async def test_so_is_word_of_one_that_is_too_large(telegram_town):
    town = telegram_town
    video = town.platform.file(b"") | {"file_size": limits.FILE_BYTES + 1}
    town.platform.post(town.chief.user, town.chief.user, video=video)
    await town.settle()
    await town.wait(seconds=25)
    assert "陳里長 0900000006 傳來影片" in town.duty.chat.find("請去電")


@pytest.mark.parametrize("word", ["好", "確定", "送出了嗎"])
async def test_a_word_sends_it_and_stays_out_of_the_description(town, word):
    await town.chief.say("中山路50號樹倒了")
    assert "115-0001" in await town.chief.say(word)
    assert (await town.case()).description == "中山路50號樹倒了"


async def test_every_answer_is_short(town):
    for words in ("中山路50號樹倒了", "2人受困", "瓦斯味很重", "代報 中華路80號淹水"):
        await town.duty.say(words)
        for _ in range(4):
            answer = town.duty.chat.last
            assert (
                len([key for key in answer.buttons if ":choose:" not in (key.data or "")]) <= 8
            )  # two may be 是, 否
            assert len(answer.text) < 260
            await (town.duty.press("略過") if answer.button("略過") else town.duty.share(*spot(len(words))))


async def test_a_list_is_a_case_for_each_line_on_one_press(town):
    answer = await town.chief.say("1.中山路二段50號前路樹倒塌\n2.中華路120號淹水\n3.文苑路一段88號2人受困")
    assert len(answer) == 1
    assert len(await town.chief.press("全部送出")) == 1
    assert [(case.category, case.address[:3], case.life_at_risk) for case in await town.cases()] == [
        ("tree", "中山路", False),
        ("flood", "中華路", False),
        ("trapped", "文苑路", True),
    ]


async def test_a_phone_call_is_one_line_and_each_is_its_own(town):
    await town.duty.say("代報 中山路48號 鐵皮掛在電線桿上相當危險")
    await town.duty.say("代報 王先生 0900000123 中華路80號淹水")
    await town.duty.press("送出")
    await town.wait(minutes=3)
    assert [
        (case.address, case.caller, case.caller_phone, case.life_at_risk) for case in await town.cases()
    ] == [
        ("中山路48號", "", None, False),
        ("中華路80號", "王先生", "0900000123", False),
    ]


async def test_a_cry_at_the_end_of_the_longest_message_is_kept_and_shown(town):
    await town.chief.say("中華路20號" + "雨很大，" * 1000 + "有2人受困在二樓")
    await town.wait(seconds=30)
    assert "2人受困在二樓" in town.rescuer.chat.find("地點：中華路20號")


async def test_news_in_answer_to_the_village_round_is_a_case_and_an_answer(town):
    await town.commander.say("/round")
    await town.commander.press("現在問一次")
    await town.chief.say("中華路120號淹水到膝蓋 很多戶進水")
    await town.wait(minutes=3)
    assert (await town.case()).depth_cm == 50
    assert [line.actor for line in await town.log() if line.kind == "report.submitted"] == ["陳里長"]


async def test_what_a_chief_sends_from_a_new_phone_is_kept_and_one_press_relinks_them(town):
    phone = town.stranger("陳里長")
    assert "還沒看到" in await phone.say("是我啦 換手機了")
    await phone.show(jpeg())
    assert not town.duty.chat.news()
    await phone.say("中華路5號路樹倒了")
    await phone.share(*QIXING)
    await phone.fill("申請加入", "0900000006", "送出")
    await town.duty.press("就是陳里長")
    await town.duty.press("建立案件")

    case = await town.case()
    assert (case.reporter_id, case.village, len(case.answers["photos"])) == (town.chief.id, "七星里", 1)
    assert case.number in phone.chat.last


async def test_a_bare_plea_is_no_greeting(town):
    await town.chief.say("請幫忙")
    await town.wait(minutes=3)
    assert "請幫忙" in town.duty.chat
