"""Which alarms go out as texts, to whom, and what happens when they do not arrive."""

import pytest

from bot.eoc.cases import corrections
from bot.eoc.people import roster
from storage.callouts import Call
from storage.cases import Case, Changes, Status
from storage.people import Person, Role
from tests.support.activation import open_event

CRY = "中山路100號房屋倒塌 有2人受困"
COMMANDER, DEPUTY, DUTY, CLEANER, _, RESCUER, CHIEF, NEIGHBOUR = (f"090000000{n}" for n in range(8))
NEWCOMER = "0900000099"


async def rescue(town, words=CRY):
    await town.chief.say(words)
    await town.chief.press("送出")
    return await town.case()


async def never_joined(town, unit="防救組", role=Role.MEMBER, phone=NEWCOMER):
    async with town.app.services.context() as context:
        return await roster.add(context, None, Person(name="新隊員", role=role, unit=unit, phone=phone))


async def test_nothing_is_texted_while_the_chat_works_and_people_answer(town, spool):
    await town.approve(await town.chief.report())
    await rescue(town)
    await town.rescuer.press("接案")
    await town.wait(minutes=30)
    assert not spool.news()


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_with_the_internet_down_a_rescue_comes_in_goes_out_and_is_taken(town, spool, cut_the_chat):
    cut_the_chat(town)
    assert "119" in await spool.text(CHIEF, CRY)
    await spool.text(NEIGHBOUR, "復興路5號路樹倒塌")
    for seconds in (30, 20, 20):
        await town.wait(seconds=seconds)
    case = await town.case()
    assert spool.news(RESCUER) == [
        "【北斗鎮公所】救援派工 115-0001\n中山路100號 2人\n房屋倒塌 有2人受困\n"
        "通報：陳里長 0900000006\n收到回1 無法出勤回2"
    ]
    assert "115-0001」：收到" in await spool.text(RESCUER, "１")
    case = await town.case(case)
    assert (case.status, case.taker_id, case.reporter_id) == (Status.ACCEPTED, town.rescuer.id, town.chief.id)
    for _ in range(4):
        await town.wait(minutes=1)
    assert len(await town.cases()) == 2
    texts = spool.news()
    assert {phone: len(each) for phone, each in texts.items()} == {COMMANDER: 1, DEPUTY: 1, DUTY: 1}
    assert not any("回1" in each[0] or "路樹" in each[0] for each in texts.values())


async def test_someone_who_never_joined_is_texted_at_once_and_again_if_the_place_changes(town, spool):
    await never_joined(town)
    await never_joined(town, phone="048884166")
    await rescue(town)
    assert list(spool.news()) == [NEWCOMER]
    await town.chief.say("說錯了 是中山路200號")
    assert ["中山路200號" in text for text in spool.news(NEWCOMER)] == [True]


async def test_an_unanswered_rescue_is_texted_once_and_2_hands_it_back(town, spool):
    await rescue(town)
    for minutes in (2, 4, 8):
        await town.wait(minutes=minutes)
    texts = spool.news()
    assert {phone: len(each) for phone, each in texts.items()} == dict.fromkeys(
        (RESCUER, COMMANDER, DEPUTY, DUTY), 1
    )
    assert "尚無人接案" in texts[COMMANDER][0]
    assert "沒有等您回覆" in await spool.text(COMMANDER, "1")
    assert (await town.case()).decided_at is None
    assert "無法出勤" in await spool.text(RESCUER, "2")
    assert (await town.case()).declined_by == ["防救組"]


async def test_each_1_takes_one_rescue_and_says_which(town, spool):
    for words in (CRY, "復興路5號淹水 有人受困", "光復路9號有人被壓住"):
        await rescue(town, words)
    await town.wait(minutes=2)
    assert "115-0001」：收到。另有 2 則" in await spool.text(RESCUER, "115-0001 1")
    await spool.text(RESCUER, "收到")
    assert [case.status for case in await town.cases()] == ["accepted", "assigned", "accepted"]


async def test_a_callout_is_texted_to_the_absent_at_once_and_to_the_silent_later(town, spool):
    newcomer = await never_joined(town, "環保組", Role.LEADER)
    await open_event(town, drill=True)
    (text,) = spool.news().pop(NEWCOMER)
    assert all(words in text for words in ("演練", "測試颱風", "報到", "收到回1"))
    await town.rescuer.press("收到")
    await town.wait(minutes=5)
    texts = spool.news()
    assert CLEANER in texts
    assert not {RESCUER, NEWCOMER, CHIEF} & texts.keys()
    await spool.text(NEWCOMER, "1，30分鐘到")
    await spool.text(CLEANER, "1")
    await spool.text(CLEANER, "2")
    calls = {call.person_id: call for call in await town.read(Call.every)}
    assert (calls[newcomer.id].answer, calls[town.cleaner.id].answer) == ("acknowledged", "declined")
    assert calls[newcomer.id].expected_at


async def test_a_text_that_fails_is_on_the_list_to_phone_and_is_tried_with_the_reminders(town, spool):
    spool.bad_numbers.add(NEWCOMER)
    await never_joined(town)
    await rescue(town)
    assert "新隊員 0900000099（簡訊沒有送達）：救援派工 115-0001" in town.group.find("請改打電話")
    spool.bad_numbers.clear()
    await town.wait(minutes=2)
    assert len(spool.news(NEWCOMER)) == 1


async def test_with_gammu_stopped_texts_are_taken_back_and_the_desk_phones(town, spool):
    spool.working = False
    await never_joined(town)
    await rescue(town)
    await town.rescuer.press("接案")
    await town.wait(minutes=2)
    assert "簡訊沒有送達" in town.duty.chat
    assert not list(spool.root.glob("*/OUT*"))


async def test_without_its_folders_the_chat_goes_on_and_the_desk_phones(town, spool):
    await never_joined(town)
    spool.root.rename(spool.root.with_name("gone"))
    await rescue(town)
    await town.wait(seconds=20)
    assert town.rescuer.chat.find("115-0001", "接案")
    assert "新隊員 0900000099（簡訊 連不上）" in town.group


async def test_the_cap_keeps_room_for_a_rescue_outlasts_a_restart_and_ends_at_midnight(town, spool):
    await town.configure("most_a_day = 300", "most_a_day = 5")
    for n in range(5):
        await never_joined(town, "環保組", Role.LEADER, f"090000005{n}")
    await open_event(town)
    assert len(spool.news()) == 4
    assert "今天的簡訊已達上限" in town.group
    await town.restart()
    await never_joined(town, phone=NEWCOMER)
    await never_joined(town, phone="0900000098")
    await rescue(town)
    assert [text.count("救援派工") for each in spool.news().values() for text in each] == [1]
    await town.restart(hours=16)
    await town.wait(seconds=30)
    assert spool.news(RESCUER)


async def test_the_bots_own_failure_is_texted_once_with_each_cry_that_it_cannot_file(town, spool):
    await town.wait(minutes=1)
    town.platform.may_fail = True
    connection = town.app.services.database._connection
    connection.execute("PRAGMA query_only = 1")
    await spool.text(CHIEF, CRY)
    for _ in range(3):
        await town.wait(seconds=5)
    failure, cry = sorted(spool.news(DUTY), key=lambda text: CRY in text)
    assert "機器人故障" in failure
    assert "陳里長 0900000006" in cry
    connection.execute("PRAGMA query_only = 0")
    for _ in range(2):
        await town.wait(seconds=31)
    assert [case.description for case in await town.cases()] == [CRY]


async def test_a_crew_sent_by_text_is_corrected_and_stood_down_by_text(town, spool):
    await rescue(town)
    await town.wait(minutes=2)
    await spool.text(RESCUER, "1")
    spool.news()
    await town.chief.say("說錯了 是中山路200號")
    assert ["救援更正 115-0001\n中山路200號" in text for text in spool.news(RESCUER)] == [True]
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)
    assert spool.news() == {RESCUER: ["【北斗鎮公所】115-0001 防救組不用再出勤\n中山路200號"]}


async def test_in_an_outage_a_move_reaches_the_crew_and_their_call_for_support_the_desk(
    town, spool, cut_the_chat
):
    await rescue(town)
    await town.rescuer.press("接案")
    cut_the_chat(town)
    await spool.text(CHIEF, "說錯了 是中山路200號")
    await town.wait(seconds=20)
    assert ["中山路200號" in text for text in spool.news().pop(RESCUER)] == [True]
    await spool.text(RESCUER, "人手不夠 需要怪手支援")
    await town.wait(minutes=2)
    assert "115-0001 請求支援\n中山路200號\n人手不夠 需要怪手支援\n王分隊長" in spool.news(COMMANDER)[-1]


async def test_unanswered_possible_danger_is_texted_but_a_flood_of_it_is_not(town, spool):
    for n in range(3):
        await town.stranger(f"路人{n}").say(f"救命 我們困在中華路{n + 1}號")
    assert not spool.news()
    for minutes in (2, 4, 8):
        await town.wait(minutes=minutes)
    texts = spool.news()
    assert {phone: len(each) for phone, each in texts.items()} == {COMMANDER: 1, DEPUTY: 1, DUTY: 1}
    assert "中華路1號" in texts[DUTY][0]


@pytest.mark.parametrize(
    ("correction", "where"),
    [
        ("打錯了，是中山路180號", "中山路180號 2人\n2人受困\n"),
        ("不是100啦 是180", "中山路180號 2人\n2人受困\n"),
        ("說錯了是復興路5號才對，阿嬤要用氧氣", "復興路5號 2人\n2人受困 阿嬤要用氧氣\n"),
    ],
)
async def test_a_corrected_report_is_texted_with_one_address(town, spool, correction, where):
    await never_joined(town)
    await spool.text(CHIEF, "中山路100號2人受困")
    await spool.text(CHIEF, correction)
    await town.wait(seconds=30)
    (text,) = spool.news(NEWCOMER)
    assert f"115-0001\n{where}通報：" in text


async def test_moving_a_rescue_into_an_event_texts_nobody(town, spool):
    case = await rescue(town)
    await town.rescuer.press("接案")
    await open_event(town)
    await never_joined(town)
    async with town.app.services.context() as context:
        desk, case = await Person.get(context.db, town.duty.id), await Case.get(context.db, case.id)
        assert await corrections.correct(context, desk, case, Changes(event_id=0))
    await town.wait(seconds=21)
    assert not any("115-0001" in text for each in spool.news().values() for text in each)


async def test_repeats_are_one_text_a_phone_and_a_new_rescue_has_the_kept_share(town, spool):
    await town.configure("most_a_day = 300", "most_a_day = 25")
    for n in range(3):
        await rescue(town, f"中山路{n + 1}號有人受困")
    await town.wait(minutes=2)
    assert [len(each) for each in spool.news().values()] == [3] * 4
    await town.wait(minutes=61)
    texts = spool.news()
    assert [len(each) for each in texts.values()] == [1] * 4
    assert "3 件救援沒人回應\n115-0001 中山路1號\n115-0002 中山路2號\n115-0003" in texts[RESCUER][0]
    assert "115-0002」：收到" in await spool.text(RESCUER, "115-0002 1")
    for n, phones in enumerate((4, 2, 2)):  # the last fifth goes only to one of the crew and one of the desk
        await rescue(town, f"復興路{n + 1}號有人受困")
        await town.wait(minutes=2)
        texts = spool.news()
        assert f"復興路{n + 1}號" in texts[RESCUER][0]
        assert len(texts) <= phones
