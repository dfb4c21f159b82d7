"""保全名冊, from its import to its purge. Everyone on it is fictional."""

from bot.running.purge import Purge
from storage.entries import Entry
from storage.purge import Age
from tests.paperwork.files import received
from tests.support.activation import open_event
from tests.support.registers import open_entry, order_evacuation, send

HEADERS = "村里,姓名,身分證字號,地址,電話,弱勢類別,緊急聯絡人"
ROWS = (
    "七星里,王阿嬤,A123456789,虛構路1號,048880001,獨居,王小明 0900000101",
    "七星里,李阿公,,虛構路3號,,臥床,",
    ",趙阿姨,,光復里虛構街5號,,輪椅,",
)


async def import_list(town, rows=ROWS):
    tried = await town.duty.send_file("\n".join([HEADERS, *rows]).encode(), "保全名冊.csv")
    return await town.duty.press("確定匯入") if tried.button("確定匯入") else tried


async def ordered(town):
    await import_list(town)
    await open_event(town)
    await order_evacuation(town, "七星里", "光復里")
    await town.chief.press("收到", on="疏散撤離命令")
    return await town.chief.press("保全對象（2 人待確認）")


async def purge(town):
    now = town.clock.now()
    await Purge(town.app.services.database, town.folder, Age(now, now), dry_run=False).run()


async def test_a_chief_ticks_off_their_own_village_and_the_rest_are_raised_once(town):
    roll = await ordered(town)
    assert "王阿嬤｜虛構路1號｜048880001｜獨居" in roll
    assert "趙阿姨" not in roll
    tick = roll.button("王阿嬤")
    for outsider in (town.neighbour, town.builder):
        assert "沒有「保全名冊」" in await outsider.press(tick)
    assert "還有 1 人" in await town.chief.press(tick)
    await town.chief.press(tick)
    assert len(await town.read(Entry.of, "vulnerable_check", 1)) == 1

    for raised in (True, False):
        town.chief.chat.news(), town.duty.chat.news()
        await town.wait(minutes=31)
        assert ("1 人沒確認安全：七星里 1" in town.chief.chat.news()) == raised
        assert ("七星里 1、光復里 1" in town.duty.chat.news()) == raised
    assert "保全對象還有 2 人" in await town.commander.say("/status", town.group)
    await town.duty.press("光復里保全對象")
    assert "趙阿姨" in town.duty.chat.news()
    assert not [name for name in ("王阿嬤", "李阿公", "趙阿姨") if name in town.group]


async def test_someone_unreachable_stays_listed_and_someone_who_cannot_leave_is_a_rescue(telegram_town):
    town = telegram_town
    await ordered(town)
    await town.chief.fill("#1 其他狀況", "聯絡不上")
    assert "⚠️ 聯絡不上" in town.duty.chat.news()

    await town.chief.fill("回保全對象", "#2 其他狀況")
    rescue = town.chief.chat.last.button("請派人救援")
    assert "已立案 115-0001" in await town.chief.press(rescue)
    await town.chief.press(rescue)

    (case,) = await town.cases()
    assert (case.life_at_risk, case.address, case.village) == (True, "虛構路3號", "七星里")
    assert town.rescuer.chat.find("臥床", "接案")
    assert "李阿公" not in town.group


async def test_a_new_file_replaces_the_last_but_not_what_a_chief_added(telegram_town):
    town = telegram_town
    assert "第 2 列：看不出是哪個村里" in await import_list(town, ["火星里,某人,,,,獨居,"])
    await import_list(town)
    await town.chief.say("保全名冊")
    await town.chief.press("新增一筆")
    await send(town.chief, "孫阿伯")

    assert "修改 1 筆、不變 0 筆、移除 1 筆" in await import_list(town, [ROWS[0].replace("1號", "9號")])
    standing = await town.read(Entry.of, "vulnerable", None)
    assert [each.answers["name"] for each in standing] == ["王阿嬤", "趙阿姨", "孫阿伯"]
    assert "A123456789" not in str(standing)


async def test_it_prints_for_the_desk_and_is_purged_once_no_order_needs_it(telegram_town):
    town = telegram_town
    await town.chief.press((await ordered(town)).button("王阿嬤"))
    for actor, entitled in ((town.duty, True), (town.builder, False)):
        await actor.say("表單")
        await actor.fill("全套表單", "ODT")
        assert ("保全名冊.odt" in (await received(actor)).parts) == entitled
    await purge(town)
    assert "李阿公" in await town.chief.say("保全名冊")

    await open_entry(town.commander, "疏散撤離", "疏散撤離命令", "七星里")
    await town.commander.fill("解除命令", "確定解除")
    await town.commander.say("/deactivate")
    await town.commander.press("確定撤除")
    await purge(town)

    assert not [words for words in ("王阿嬤", "李阿公", "虛構") if words in str(await town.read(Entry.every))]
    assert "保全名冊因為太舊已被清除" in await order_evacuation(town, "七星里")


async def test_a_chief_types_counts_and_names_and_neither_joins_their_last_rescue(telegram_town):
    town = telegram_town
    await ordered(town)
    await town.chief.report("受困", "2人受困")
    assert "已回報" in await town.chief.say("報告 一共撤離十二人，2人不肯走")
    assert "已撤離 12、不願撤離 2" in town.group
    await town.chief.say("七星里撤離3人")
    assert "比上次回報的 12 人少" in town.chief.chat
    await town.chief.say("15人已撤離")
    assert "已撤離 15、不願撤離 2" in town.group

    assert "還有 1 人" in await town.chief.say("王阿嬤已經撤離了")
    await town.chief.say("李阿公出不來")
    assert [(case.people, case.address) for case in await town.cases()][1:] == [(1, "虛構路3號")]
    assert (await town.cases())[0].people == 2
    assert not [name for name in ("王阿嬤", "李阿公") if name in town.group]

    await town.chief.say("已撤離20人 中華路80號還有3人受困")
    await town.wait(minutes=1)
    assert "中華路80號" in town.rescuer.chat
