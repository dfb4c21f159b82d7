"""One typhoon, played in the chat from activation to closure, through every register. All of it is fictional.

Afterwards the town also has `nurse`, `officer` and `manager`.
"""

from types import SimpleNamespace

from storage.people import Role
from tests.support import shelters
from tests.support.activation import close_event, open_event
from tests.support.registers import (
    SKIP,
    add_casualty,
    add_damage,
    ask,
    begin_entry,
    count_evacuees,
    details,
    enrol_specialists,
    finish,
    open_entry,
    order_evacuation,
    record_answer,
    send,
    type_in,
    update_casualty,
)

ID_NUMBER, RESIDENT_NUMBER = "A123456789", "A800000014"
QIXING, ZHONGLIAO, DAXIN = (23.856291, 120.529008), (23.8781, 120.5109), (23.85495, 120.557239)


async def play(town):
    """Returns the closed `event`, its cases by name, and the last `status` and `summary` shown."""
    await enrol_specialists(town)
    town.manager = await town.enrol("蔡幹事", role=Role.MEMBER, unit="社會組")
    await open_event(town, "海燕颱風")
    story = SimpleNamespace()
    for act in (_evacuate, _shelter, _rescue, _survey, _care, _ask_upward, _wind_up):
        await act(town, story)
    story.event = await close_event(town)
    await town.manager.say("救助金")
    await town.manager.press("王大明")
    await send(town.manager, 200000, "王小美")
    return story


async def _evacuate(town, story):
    await order_evacuation(town, "七星里", "光復里", 原因="舊濁水溪水位上漲", 撤往="甲國小")
    for actor in (town.chief, town.neighbour, town.officer):
        await actor.press("收到", on="疏散撤離命令")
    await count_evacuees(town.chief, "七星里", 8, 3, 2)
    await count_evacuees(town.officer, "光復里", 5, 0, 1)
    await count_evacuees(town.chief, "七星里", 10, 1)


async def _shelter(town, story):
    await shelters.open_shelter(town, "甲國小", town.manager)
    await shelters.check_in(town.manager, "林阿水", 2, 3, seniors=1, children=2)
    await shelters.check_in(town.manager, "趙美玉", 1, 1)
    await shelters.check_in(town.manager, "孫金龍", 3, 1)
    await shelters.check_out(town.manager, "趙美玉")


async def _county_report(town, stage):
    await town.duty.press(f"填寫{stage}")
    await send(town.duty)
    await town.commander.press("核准", on=stage)
    await record_answer(town.duty, stage, "已收悉")


async def _rescue(town, story):
    """Four are trapped. The same collapse is reported twice, and a false alarm is rejected."""
    story.collapse = await town.chief.report("受困", "房屋倒塌4人受困", QIXING)
    await town.approve(story.collapse)
    await add_casualty(
        town.rescuer, story.collapse, "王大明", "受困", 身分證字號=ID_NUMBER, 出生年月日="45/3/8"
    )
    await add_casualty(town.rescuer, story.collapse, "王小美", "輕傷", "自宅")
    await _county_report(town, "初報")

    story.duplicate = await town.neighbour.report("受困", "有人被壓住", DAXIN)
    await add_casualty(
        town.duty, story.duplicate, "阮氏花", "重傷", "醫院", "甲醫院", "現在", "一級", RESIDENT_NUMBER
    )
    await town.duty.fill(f"/merge {story.duplicate.number} {story.collapse.number}", "是同一處")
    await update_casualty(town.rescuer, "王大明", "重傷", "醫院", "甲醫院", "現在", "一級")
    await add_casualty(town.rescuer, story.collapse, "王小弟", "平安脫困", "避難收容處所", "甲國小")
    await _county_report(town, "續報")

    story.false_alarm = await town.neighbour.report("招牌", "招牌掉下來", DAXIN)
    await add_casualty(town.duty, story.false_alarm, "穿紅外套的男子", "輕傷")
    await town.commander.say(f"/case {story.false_alarm.number}")
    await town.commander.press("退回", on=story.false_alarm.number)
    await town.commander.fill("查無災情")


async def _survey(town, story):
    story.flood = await town.neighbour.report("淹水", "溪水溢堤", ZHONGLIAO)
    await town.approve(story.flood)
    await add_casualty(town.builder, story.flood, "李阿土", "失蹤", 原因="巡田未歸")
    await add_damage(
        town.builder, story.collapse, "房屋全倒", "王大明", "虛構路2號", 房屋結構="磚造", 建築面積=66
    )
    await add_damage(town.builder, story.collapse, "房屋半倒", "還能居住", "何春花", "虛構路4號")
    await add_damage(town.builder, story.flood, "住戶淹水", 1, "高進財", "虛構街1號")
    await add_damage(town.builder, story.flood, "住戶淹水", 6, SKIP, "虛構街3到13號")
    await add_damage(town.builder, story.flood, "河堤損壞", "溪北岸", "缺口約20公尺")
    await add_damage(town.builder, story.flood, "學校受災", "丁國小")
    await add_damage(town.builder, story.flood, "公路損壞", "虛構街口")
    for village, *figures in (("中寮里", "水稻", 1.5, 30.2), ("大新里", "蛋雞", 0.25, 12.1, 8)):
        await begin_entry(town.builder, "傷亡災損", "農牧損失")
        await send(town.builder, village, *figures)
    await details(town.builder, story.flood)
    await town.builder.fill("轉交", "開口契約廠商")
    await send(town.builder, "202608100000001")


async def _care(town, story):
    await town.nurse.press("填報 阮氏花")
    await send(town.nurse, "住院", "左腿骨折")
    await town.nurse.press("填報 王大明")
    await send(town.nurse, "死亡", "頭部外傷")
    await begin_entry(town.nurse, "醫護", "健康日誌", "甲國小")
    await send(town.nurse, "林阿水", "血壓偏高", "定期追蹤")
    await begin_entry(town.nurse, "醫護", "災情訪視")
    await send(town.nurse, "中寮里", "虛構街1號", "住家泡水", "發漂白水2瓶")
    await begin_entry(town.nurse, "醫護", "食品業稽查")
    await send(town.nurse, "虛構便當", "餐盒食品業", "虛構街5號", "冷藏庫停電", "食材銷毀")


async def _ask_upward(town, story):
    for actor, title, answers, outcome in (
        (town.builder, "支援申請", ("縣市政府", "抽水機2台", "中寮里虛構街口"), "部分同意"),
        (town.duty, "國軍支援申請", ("申請支援", 30, "清除淤泥", "中寮里", "明天8點", "鎮公所"), "同意"),
        (town.nurse, "醫護需求申請", ("防疫物資", SKIP, "消毒水50瓶"), "同意"),
        (town.officer, "警戒管制區申請", ("溪北岸堤防道路", "堤防缺口", "現在", "明天18點"), "同意"),
    ):
        await ask(actor, title, *answers)
        await town.commander.press("核准", on=title)
        await record_answer(actor, title, outcome)
    await begin_entry(town.officer, "對外申請", "勸導通知書", "溪北岸")
    await send(town.officer, "吳釣客", "進入管制區釣魚，應立即離開")


async def _wind_up(town, story):
    await update_casualty(town.builder, "李阿土", "平安脫困", "自宅")
    await finish(town.rescuer, story.collapse)
    await _county_report(town, "結報")
    story.status = await town.commander.say("/status")
    await town.duty.say("/due")
    story.summary = await town.duty.press("災情")
    await type_in(town.duty, "送出")
    await open_entry(town.commander, "疏散撤離", "疏散撤離命令", "七星里")
    await town.commander.fill("解除命令", "確定解除")
    await shelters.close_shelter(town, "甲國小", town.manager)
    await town.manager.press("填報", on="甲國小")
    await type_in(town.manager, "送出")
