"""A sentence, a pin and a press; and reports that repeat another."""

from PIL import ExifTags, Image

from storage.attachments import Attachment
from tests.support.town import QIXING, jpeg, spot

NEXT_DOOR = (QIXING[0] + 0.0003, QIXING[1])  # 33 m north


async def test_a_sentence_a_pin_and_a_press_make_a_report(town):
    understood = await town.chief.say("活動中心前面淹水五十公分，車子過不去")
    assert "類別：淹水" in understood
    assert "50 公分" in understood
    await town.chief.share(*QIXING)
    await town.chief.press("送出")

    case = await town.case()
    assert (case.category, case.village, case.depth_cm) == ("flood", "七星里", 50)
    assert case.description == "活動中心前面淹水五十公分，車子過不去"


async def test_what_was_understood_can_be_put_right(town):
    await town.chief.say("路樹倒了")
    await town.chief.fill("修改", "類別", "招牌", "23.856291, 120.529008", "送出")
    case = await town.case()
    assert (case.category, case.village) == ("signboard", "七星里")


async def test_a_pin_or_a_photo_alone_opens_a_report(town):
    assert "發生什麼事" in await town.chief.share(*QIXING)
    assert "發生什麼事" in await town.neighbour.show(jpeg())


async def test_greetings_and_stickers_open_nothing(town):
    assert "災情通報\n" not in await town.chief.say("早安")
    town.platform.sticker(town.chief.user, town.chief.user)
    await town.wait(minutes=10)
    assert "目前沒有正在填" in await town.chief.say("取消")


async def test_a_photo_sent_as_a_file_gives_its_position(town):
    exif, gps = Image.Exif(), ExifTags.GPS
    exif[ExifTags.IFD.GPSInfo] = {gps.GPSLatitude: (23, 51, 22.65), gps.GPSLongitude: (120, 31, 44.43)}
    await town.chief.say("路樹倒了")
    assert "七星里" in await town.chief.send_file(jpeg(exif=exif), "IMG_0001.JPG")
    await town.chief.press("送出")

    assert (await town.case()).village == "七星里"
    (photo,) = await town.read(Attachment.every)
    with Image.open(town.folder.photos / photo.file) as stored:
        assert not stored.getexif()


async def test_in_a_field_group_only_what_is_said_to_the_bot_counts(town):
    field = town.platform.group_chat("里長群組")
    assert not await town.chief.say("我家門口的路樹倒了", field)
    assert "119" in await town.stranger().say("路樹倒了", field, mention=True)

    await town.chief.say("我家門口的路樹倒了", field, mention=True)
    assert not await town.chief.say("大家小心", field)
    await town.chief.share(*QIXING, field)
    assert "別人正在填" in await town.neighbour.press("送出", field)
    assert "115-0001" in await town.chief.press("送出", field)
    assert (await town.case()).description == "我家門口的路樹倒了"


async def test_a_new_incident_does_not_inherit_a_forgotten_drafts_place(town):
    await town.chief.say("路樹倒了")
    await town.chief.share(*QIXING)
    await town.wait(minutes=40)
    answer = await town.chief.say("有2人受困")
    assert answer.button("另一處")
    await town.wait(minutes=2)
    assert [case.has_place for case in await town.cases()] == [True, False]


async def test_a_stray_photo_joins_the_case_just_sent(town):
    case = await town.chief.report()
    assert case.number in await town.chief.show(jpeg())
    assert [item.case_id for item in await town.read(Attachment.every)] == [case.id]


async def test_a_second_reporter_adds_to_the_case_and_hears_its_outcome(town):
    case = await town.chief.report(words="榕樹倒了")
    await town.neighbour.say("路樹倒了還壓到機車")
    assert "已經有人通報過" in await town.neighbour.share(*NEXT_DOOR)
    assert "115-0001" in await town.neighbour.press("同一件")
    assert len(await town.cases()) == 1
    assert "壓到機車" in town.duty.chat.news()

    await town.approve(case)
    await town.cleaner.fill("接案", "完成", "已清除", "送出")
    assert "已清除" in town.neighbour.chat.last


async def test_nothing_is_merged_unless_somebody_says_so(town):
    await town.chief.report()
    await town.neighbour.report(place=NEXT_DOOR)
    assert [case.status for case in await town.cases()] == ["pending", "pending"]
    assert "可能與 115-0001 是同一件" in town.group.find("115-0002")


async def test_only_the_same_kind_nearby_or_at_the_same_address_is_offered(town):
    await town.chief.report()
    await town.chief.say("/report")
    await town.chief.fill("淹水", "北斗鎮中山路一段１００號", "送出")
    for kind, place, offered in [
        ("招牌", NEXT_DOOR, False),
        ("路樹", spot(0), False),
        ("淹水", "中山路一段100號", True),
    ]:
        await town.neighbour.say("/report")
        await town.neighbour.press(kind)
        answer = await (town.neighbour.say(place) if isinstance(place, str) else town.neighbour.share(*place))
        assert bool(answer.button("同一件")) == offered
        await town.neighbour.press("取消")


async def test_a_rescue_is_never_asked_whether_it_is_a_duplicate(town):
    await town.chief.report("受困", "2人受困")
    await town.neighbour.say("有人受困")
    assert not (await town.neighbour.share(*NEXT_DOOR)).button("同一件")


async def test_photos_and_reporters_follow_a_merge_and_totals_count_it_once(town):
    first = await town.chief.report(photo=jpeg(1))
    await town.neighbour.report(place=NEXT_DOOR, photo=jpeg(2))
    assert "限" in await town.cleaner.say("/merge 2 1")
    await town.duty.say("/case 2")
    await town.duty.fill("詳情", "併案", "送出")

    assert "照片 2 張" in await town.duty.say("/case 1")
    assert "案件共 1 件" in await town.duty.say("/status")
    await town.approve(first)
    await town.cleaner.fill("接案", "完成", "已清除", "送出")
    assert "已清除" in town.neighbour.chat.last
    assert "115-0002" in town.neighbour.chat.last


async def test_unmerging_gives_the_case_back_whole(town):
    await town.chief.report(photo=jpeg(1))
    await town.neighbour.report(place=NEXT_DOOR, photo=jpeg(2))
    await town.duty.say("併案 115-0002 115-0001")
    town.group.news()
    await town.duty.press("取消併案")

    card = town.group.news()
    assert "照片 1 張" in card
    assert card.button("核准")
    assert "案件共 2 件" in await town.duty.say("/status")


async def test_merging_a_rescue_into_a_routine_case_keeps_it_a_rescue(town):
    routine = await town.chief.report("淹水", "路面積水")
    await town.neighbour.report("受困", "2人受困", NEXT_DOOR)
    await town.duty.say("/merge 2 1")
    case = await town.case(routine)
    assert (case.life_at_risk, case.unit) == (True, "防救組")
    assert town.rescuer.chat.find("115-0001", "接案")
    assert "不用再處理" not in town.rescuer.chat
