"""Getting onto the roster, and off it."""

import re

from bot.eoc.people import invites
from storage.people import Person, Role
from tests.support.town import township


def code_in(seen):
    return re.search(r"^[A-Z0-9]{12}$", seen.text, re.MULTILINE)[0]


async def invite(town, name, *steps):
    await town.commander.say("邀請")
    return await town.commander.fill(name, *steps, "送出")


async def test_the_first_commander_needs_no_roster_file(tmp_path):
    async with township(tmp_path, cast=False) as town:
        async with town.app.services.context() as context:
            code = await invites.founding_code(context)
        town.commander = town.stranger("林鎮長")
        welcome = await town.commander.say(f"/start {code}")
        assert "林鎮長" in welcome
        assert "/eoc" in welcome
        assert "邀請碼不對" in await town.stranger().say(code)

        invitation = await invite(town, "陳里長", "查報員", "七星里", "0900000006")
        assert f"https://t.me/eoc_test_bot?start={code_in(invitation)}" in invitation
        assert invitation[-1].kind == "photo"
        chief = town.stranger()
        assert "陳里長" in await chief.say(code_in(invitation))

        await chief.report()  # with no EOC chat yet, the card goes to the commander
        assert town.commander.chat.find("115-0001", "核准")
        group = town.platform.group_chat("應變中心")
        assert (await town.commander.say("/eoc", group)).button("核准")


async def test_a_code_works_once_however_it_is_typed(town):
    code = code_in(await invite(town, "鄭警員", "查報員"))
    assert "鄭警員" in await town.stranger().say(f" {code[:6].lower()}-{code[6:]} ")
    assert "已經用過" in await town.stranger().say(code)


async def test_guessing_codes_is_stopped_for_a_while(town):
    code, guesser = code_in(await invite(town, "鄭警員", "查報員")), town.stranger()
    for n in range(5):
        assert "邀請碼不對" in await guesser.say(f"ABCDEFGHJKM{n}")
    assert "錯太多次" in await guesser.say(code)
    await town.wait(minutes=15)
    assert "鄭警員" in await guesser.say(code)


async def test_a_stranger_sees_only_the_emergency_numbers(town):
    await town.chief.report()
    for words in ("你好", "/report", "/cases", "/case 115-0001", "/status", "/help", "/roster", "路樹倒了"):
        (answer,) = await town.stranger().say(words)
        assert "119" in answer
        assert answer.labels == ["申請加入"]
    assert len(await town.cases()) == 1


async def test_a_duty_officer_grants_a_request_with_one_press(town):
    stranger = town.stranger()
    await stranger.say("你好")
    await stranger.fill("申請加入", "修改", "姓名", "蘇志工", "0900000099", "送出")
    assert "還在等" in await stranger.press("申請加入")
    grant = town.duty.chat.find("蘇志工 0900000099").button("同意")

    await town.duty.press(grant)
    assert "歡迎，蘇志工" in stranger.chat.last
    assert "已經處理過" in await town.duty.press(grant)
    assert (await stranger.report()).number == "115-0001"


async def test_a_changed_role_counts_from_the_next_press(town):
    await town.chief.report()
    await town.commander.say("名冊 黃主秘")
    await town.commander.fill("黃主秘", "修改", "角色", "組員", "送出")
    assert "限指揮官" in await town.deputy.press("核准", town.group)


async def test_a_removed_person_is_a_stranger_at_once(town):
    await town.approve(await town.chief.report())
    await town.commander.say("/roster")
    await town.commander.fill("張隊長", "移除", "確定移除")
    assert "不在名冊上" in await town.cleaner.press("接案")
    assert "沒有人收得到訊息" in await town.commander.say("/case 1")


async def test_nobody_hands_out_more_than_they_have(town):
    await town.duty.say("/invite")
    assert "不能指派" in await town.duty.fill("自己人", "副指揮官", "送出")
    await town.deputy.say("/roster")
    assert not (await town.deputy.press("林鎮長")).button("邀請碼")
    assert "限" in await town.cleaner.say("/roster")


async def test_the_last_commander_cannot_be_removed(town):
    for name in ("黃主秘", "林鎮長"):
        await town.commander.say("/roster")
        answer = await town.commander.fill(name, "移除", "確定移除")
    assert "至少要留一位" in answer
    assert len(await town.read(Person.with_roles, [Role.COMMANDER])) == 1


async def test_a_new_phone_takes_over_from_the_old(town):
    new_phone = town.stranger()
    assert "陳里長" in await new_phone.say(code_in(await town.chief.say("/link")))
    assert "申請加入" in await town.chief.say("/cases")
