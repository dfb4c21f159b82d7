"""Reporting, as people really do it."""

import io

from PIL import ExifTags, Image

from bot import limits
from storage.attachments import Attachment
from tests.support.town import QIXING, jpeg, spot, township


async def test_each_kind_asks_its_own_questions(town):
    for kind, answers, on_card in [
        ("招牌", ["懸空欲墜", "只有機車能過", "沒有碰到"], "懸空欲墜、只有機車能過、沒碰到電線"),
        ("淹水", ["到腰", "還在漲"], "水深約 100 公分、水還在漲"),
        ("受困", ["2 人", "樓上或屋頂", "輕傷"], "2 人待救、人在樓上或屋頂、輕傷"),
    ]:
        await town.chief.say("通報")
        await town.chief.press(kind)
        await town.chief.share(*QIXING)
        await town.chief.fill(*answers, "送出")
        assert on_card in town.group.news()


async def test_other_kinds_share_a_general_flow(town):
    await town.chief.say("/report")
    await town.chief.fill("其他災情", "水電設施", "中華路與復興路口", "光復里", "送出")
    case = await town.case()
    assert (case.category, case.emic_type) == ("utility", "民生、基礎設施災情")
    assert (case.address, case.village, case.latitude) == ("中華路與復興路口", "光復里", None)


async def test_send_is_offered_as_soon_as_kind_and_place_are_known_and_no_sooner(town):
    assert not (await town.chief.say("/report")).button("送出")
    assert not (await town.chief.press("路樹")).button("送出")
    assert "在哪裡" in await town.chief.say("送出")
    answer = await town.chief.share(*QIXING)
    while answer.button("略過"):
        assert len(answer) == 1
        assert answer.button("送出")
        assert "取消" not in answer[0].labels[0]
        answer = await town.chief.press("略過")
    assert "115-0001" in await town.chief.press("送出")


async def test_a_phone_that_regains_signal_sends_everything_at_once_and_out_of_order(town):
    platform, me = town.platform, town.chief.user
    platform.photos(me, me, [jpeg(1)])
    platform.location(me, me, *QIXING)
    platform.text(me, me, "/report")
    platform.text(me, me, "路樹倒塌壓到圍牆")
    platform.text(me, me, "送出")
    await town.settle()

    case = await town.case()
    assert (case.category, case.village, case.description) == ("tree", "七星里", "路樹倒塌壓到圍牆")
    assert len(town.chief.chat.news()) == 5
    assert [item.case_id for item in await town.read(Attachment.every)] == [case.id]


async def test_words_about_the_scene_are_not_taken_for_its_place(town):
    await town.chief.say("/report")
    await town.chief.press("路樹")
    assert "在哪裡" in await town.chief.say("榕樹橫倒佔據車道")
    await town.chief.fill("奠安宮後面", "送出")
    case = await town.case()
    assert (case.description, case.address) == ("榕樹橫倒佔據車道", "奠安宮後面")


async def test_back_and_correct_undo_any_answer(town):
    chief = town.chief
    await chief.say("/report")
    await chief.press("招牌")
    back = chief.chat.last.button("上一步")
    await chief.press(back)
    await chief.press("路樹")
    await chief.press(back)  # the old button, pressed again
    await chief.share(*QIXING)
    await chief.fill("完全不通", "修改", "道路", "不影響通行", "修改", "地點", "光復里活動中心", "送出")

    case = await town.case()
    assert (case.category, case.answers["road"]) == ("tree", "clear")
    assert (case.address, case.village, case.latitude) == ("光復里活動中心", "光復里", None)


async def test_a_cancelled_draft_files_nothing_and_can_be_brought_back(town):
    await town.chief.say("/report")
    await town.chief.press("路樹")
    send = (await town.chief.share(*QIXING)).button("送出")
    await town.chief.say("取消")
    assert "已經取消" in await town.chief.press(send)
    assert not await town.cases()

    await town.chief.press("復原")
    await town.chief.press(send)
    assert "115-0001" in await town.chief.press(send)
    assert len(await town.cases()) == 1


async def test_a_draft_survives_a_restart_and_goes_by_itself(town):
    await town.chief.say("/report")
    await town.chief.press("淹水")
    await town.chief.share(*QIXING)
    town.chief.chat.news()
    await town.restart(minutes=6)
    told = town.chief.chat.news()
    assert "115-0001" in told
    await town.wait(hours=1)
    assert not town.chief.chat.news()
    await town.chief.press(told.button("送出"))
    assert [(case.category, case.incomplete) for case in await town.cases()] == [("flood", False)]


async def test_starting_a_second_report_does_not_lose_the_first(town):
    await town.chief.say("招牌掉下來了")
    await town.chief.report()
    assert "值班人員確認中" in town.chief.chat.last
    await town.chief.share(*spot(1))
    assert [case.category for case in await town.cases()] == ["tree", "signboard"]


async def test_a_pin_outside_the_township_is_flagged_and_a_venue_keeps_its_name(town):
    await town.chief.say("路樹倒了")
    await town.chief.share(25.0339, 121.5645, title="台北101")
    await town.chief.press("送出")
    assert "台北101 ⚠️不在北斗鎮境內" in town.group.last
    assert (await town.case()).village is None


async def test_an_album_gets_one_answer_and_is_stored_upright(town):
    sideways = Image.Exif()
    sideways[ExifTags.Base.Orientation] = 6
    await town.chief.say("路樹倒了")
    assert len(await town.chief.show(jpeg(1, exif=sideways), jpeg(2), jpeg(3))) == 1
    await town.chief.share(*QIXING)
    await town.chief.press("送出")

    stored = [(town.folder.photos / item.file).read_bytes() for item in await town.read(Attachment.every)]
    assert [Image.open(io.BytesIO(photo)).size for photo in stored] == [(240, 320), (320, 240), (320, 240)]
    assert "照片 3 張" in town.group.last


async def test_something_that_is_no_photo_is_said_so_and_the_report_goes_on(town):
    await town.chief.say("路樹倒了")
    assert "不是看得懂的照片" in await town.chief.show(b"not an image")
    assert "不能附這種檔案" in await town.chief.send_file(b"%PDF", "報告.pdf")
    await town.chief.share(*QIXING)
    assert "115-0001" in await town.chief.press("送出")


async def test_past_a_limit_the_input_is_refused_and_the_draft_kept(town):
    await town.chief.say("路樹倒了")
    await town.chief.share(*QIXING)
    await town.chief.say(long := "雨" * 5000)
    assert "太長了" in await town.chief.say("大" * limits.TEXT_CHARACTERS)
    assert "最多只能附" in await town.chief.show(*[jpeg(size=(8, 8))] * (limits.ATTACHMENTS + 1))
    await town.chief.press("送出")
    case = await town.case()
    assert (case.description, len(case.answers["photos"])) == (f"路樹倒了\n{long}", limits.ATTACHMENTS)


async def test_a_voice_note_is_kept_with_the_case(town):
    await town.chief.say("路樹倒了")
    town.platform.voice(town.chief.user, town.chief.user, b"OggS fictional sound")
    await town.chief.share(*QIXING)
    await town.chief.press("送出")
    assert "語音 1 則" in town.group.last
    (voice,) = await town.read(Attachment.every)
    assert (town.folder.photos / voice.file).read_bytes() == b"OggS fictional sound"


async def test_a_follow_up_reaches_the_eoc_and_the_crew(town):
    await town.approve(await town.chief.report())
    await town.chief.say("續報")
    await town.chief.fill("115-0001", "又倒了一棵", "送出")
    assert "又倒了一棵" in town.duty.chat.news()
    assert "又倒了一棵" in town.cleaner.chat.news()


async def test_staff_enter_a_phone_report_with_its_caller_source_and_time(town):
    assert "限" in await town.chief.say("/phone")
    await town.duty.say("代報")
    await town.duty.fill(
        "淹水", "中山路一段100號", "一樓進水", "1999", "蔡小姐", "0900-000-123", "08:40", "送出"
    )

    assert "蔡小姐 0900000123（1999，吳值班 代接）" in town.group.last
    case = await town.case()
    assert (case.source, case.description) == ("1999", "一樓進水")
    assert f"{town.app.services.township.local(case.reported_at):%H:%M}" == "08:40"


async def test_users_text_stays_text_and_id_numbers_are_hidden(town):
    words = "<b>樹倒</b> {number} *x* '; DROP TABLE cases; 屋主A123456789"
    case = await town.chief.report(words=words)
    assert case.description == words
    assert words.replace("A123456789", "A1******89") in town.group.last


async def test_numbers_start_again_with_the_new_year_in_taiwan(town):
    await town.chief.report()
    await town.restart(days=143, hours=15, minutes=1)  # 00:01 on 1 January, still December in UTC
    assert (await town.chief.report(place=spot(1))).number == "116-0001"


async def test_a_township_can_run_in_english(tmp_path):
    async with township(tmp_path, language="en") as town:
        await town.chief.say("report")
        await town.chief.press("Fallen tree")
        await town.chief.share(*QIXING)
        assert "Received as case 115-0001" in await town.chief.press("Send")
        await town.commander.press("Approve", town.group)
        assert town.cleaner.chat.last.button("Take it")


async def test_a_follow_up_fits_in_one_message(town):
    await town.chief.report()
    await town.chief.say("續報 115-0001 又倒了一棵")
    await town.chief.press("送出")
    assert "又倒了一棵" in town.duty.chat.last


async def test_sending_an_empty_report_asks_its_first_question_again(telegram_town):
    await telegram_town.chief.say("通報")
    assert "發生什麼事" in await telegram_town.chief.say("送出")
