"""What a text can do, and all that it cannot, since its sender may be forged."""

import pytest

from bot.handlers.sms.answers import read_answer
from storage.cases import Status
from storage.people import Account
from storage.tellings import Telling
from tests.sms.test_alarms import CHIEF, COMMANDER, CRY, NEWCOMER, RESCUER, never_joined, rescue


async def test_a_report_in_two_texts_is_one_case(town, spool):
    assert "地點" in await spool.text(CHIEF, "有人被壓在屋子裡")
    assert "地點" not in await spool.text(CHIEF, "中山路100號")
    await town.wait(seconds=30)
    (case,) = await town.cases()
    assert (case.life_at_risk, case.address) == (True, "中山路100號")
    assert town.rescuer.chat.find("中山路100號", "接案")
    assert not list(spool.root.glob("inbox/*"))


async def test_no_text_approves_closes_or_reveals(town, spool):
    case, replies = await town.chief.report(), set()
    for words in (
        "/case 115-0001",
        "核准 115-0001",
        "退回 115-0001",
        "115-0001 取消",
        "/status",
        "名冊",
        "/eoc",
    ):
        replies.add(await spool.text(COMMANDER, words))
    for words in ("115-0001 到了沒", "取消", "/board"):
        replies.add(await spool.text(CHIEF, words))
    await town.wait(minutes=4)
    assert replies <= {"【北斗鎮公所】您的簡訊會轉給應變中心。", ""}
    assert [(each.id, each.status) for each in await town.cases()] == [(case.id, Status.PENDING)]
    assert not spool.news()


async def test_withdrawing_ones_own_report_by_text_only_asks_the_desk(town, spool):
    await spool.text(CHIEF, "復興路5號路樹倒塌")
    await town.wait(minutes=3)
    town.group.news()
    await spool.text(CHIEF, "取消")
    assert (await town.case()).status == Status.PENDING
    assert "115-0001" in town.group.news()


async def test_a_crews_text_is_a_note_and_neither_ends_nor_moves_the_case(town, spool):
    await rescue(town)
    await town.rescuer.press("接案")
    await spool.text(RESCUER, "115-0001 完成 改到復興路5號")
    (case,) = await town.cases()
    assert (case.status, case.address) == (Status.ACCEPTED, "中山路100號")
    assert "改到復興路5號" in town.group


async def test_only_the_exact_command_from_its_own_unit_finishes_a_case(town, spool):
    await rescue(town)
    await town.wait(minutes=2)
    await spool.text(RESCUER, "1")
    assert "完成 案號" in await spool.text(RESCUER, "處理好了")
    await spool.text(RESCUER, "沒辦法過去，路被樹擋住了")
    for phone in (COMMANDER, CHIEF, "0911222333"):
        await spool.text(phone, "完成 115-0001")
    assert (await town.cases())[0].status == Status.ACCEPTED
    assert "115-0001」：處理完畢" in await spool.text(RESCUER, "完成 115-0001")
    assert (await town.cases())[0].status == Status.DONE


async def test_1_answers_only_what_was_texted_to_that_number(town, spool):
    await rescue(town)
    await spool.text(RESCUER, "1")
    assert (await town.case()).status == Status.ASSIGNED


async def test_an_answer_with_a_cry_in_it_is_both(town, spool):
    await never_joined(town)
    await rescue(town)
    await spool.text(NEWCOMER, "收到，復興路5號也有人受困")
    await town.wait(seconds=30)
    assert [case.status for case in await town.cases()] == [Status.ACCEPTED, Status.ASSIGNED]


async def test_a_stranger_is_never_answered_cannot_join_and_is_heard_only_in_danger(town, spool):
    person, accounts = await never_joined(town, phone=None), await town.read(Account.every)
    for words in ("您的帳單已出，請至門市繳費", person.invite_code, "KX7MP2QD9AB", "1"):
        assert not await spool.text("0911222333", words)
    assert not await town.read(Telling.waiting)
    assert await town.read(Account.every) == accounts
    assert not await spool.text("0911222444", CRY)
    assert "0911222444" in town.duty.chat.find(CRY, "派出救援")
    await town.wait(minutes=10)
    assert not await town.cases()


async def test_a_flood_from_one_number_is_not_answered_for_ever(town, spool):
    replies = [await spool.text(CHIEF, f"自動回覆第{n}則") for n in range(22)]
    assert sum(map(bool, replies)) == 20


@pytest.mark.parametrize(
    ("words", "given"),
    [
        *(
            (words, "acknowledged")
            for words in ("1", " １。", "回1", "1 收到", "收到", "115-0002 1", "1小時到")
        ),
        *((words, "declined") for words in ("2", "2無法出勤", "無法出勤，我在台北")),
        *((words, None) for words in ("2人受困", "2 人受困", "12", "1.路樹倒 2.淹水", "115-0002", "1 2", "")),
    ],
)
def test_what_counts_as_an_answer(words, given):
    answer = read_answer(words)
    assert (answer and answer.given) == given
