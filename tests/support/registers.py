"""Keeping the registers of people, and asking upward, the way staff do. Every resident is fictional."""

from bot.eoc.losses import tallies
from storage.events import Event
from storage.people import Role

SKIP = "略過"
AMONG, PASSER_BY = "是受困者之一", "不是，是另外的人"


async def type_in(actor, *answers):
    """Typing a button's words does what pressing it would. Returns what the last one brought."""
    for answer in answers:
        seen = await actor.say(str(answer))
    return seen


async def send(actor, *answers, **by_label):
    """Types the answers in the order asked, then changes the fields named by their labels."""
    if answers:
        await type_in(actor, *answers)
    for label, answer in by_label.items():
        await actor.say("修改")
        await actor.press(next(each for each in actor.chat.last.buttons if each.label == label))
        await actor.say(str(answer))
    return await actor.say("送出")


async def open_register(actor, hub, title):
    await actor.say(hub)
    return await actor.press(title)


async def begin_entry(actor, hub, title, under=None):
    await open_register(actor, hub, title)
    seen = await actor.press("新增一筆")
    return await actor.press(under) if under else seen


async def open_entry(actor, hub, title, words):
    await open_register(actor, hub, title)
    return await actor.press(words, on=title)


async def details(actor, case):
    """The buttons on a case's details."""
    seen = await actor.say(f"/case {case.number}")
    return await actor.press(seen.button("詳情")) if seen.button("詳情") else seen


async def begin_on_case(actor, case, title):
    await details(actor, case)
    await actor.press(title, on=case.number)
    return await actor.press("新增一筆")


async def add_casualty(actor, case, *answers, **by_label):
    """On a rescue, they are one of the trapped unless the answers say otherwise."""
    await begin_on_case(actor, case, "傷亡與受困名冊")
    await type_in(actor, *answers[:2])
    if actor.chat.last.button(AMONG) and PASSER_BY not in answers:
        await actor.say(AMONG)
    return await send(actor, *answers[2:], **by_label)


async def update_casualty(actor, name, *answers):
    await open_entry(actor, "傷亡災損", "傷亡與受困名冊", name)
    await actor.press("更新狀況")
    return await send(actor, *answers)


async def add_damage(actor, case, *answers, **by_label):
    await begin_on_case(actor, case, "房屋與設施災損")
    return await send(actor, *answers, **by_label)


async def finish(crew, case):
    await crew.say(f"/case {case.number}")
    await crew.press("接案", on=case.number)
    turn = crew.chat.turn
    if all_out := (await crew.press("完成", on=case.number)).button("全部救出"):
        await crew.press(all_out)
    await crew.say("送出")
    return crew.chat.since(turn)


async def order_evacuation(town, *villages, **by_label):
    await begin_entry(town.commander, "疏散撤離", "疏散撤離命令")
    return await send(town.commander, *villages, SKIP, "強制撤離", **by_label)


async def count_evacuees(actor, village, *figures):
    await actor.say("撤離人數")
    await actor.press(f"回報{village}人數")
    return await send(actor, *figures)


async def ask(actor, title, *answers, **by_label):
    await begin_entry(actor, "對外申請", title)
    return await send(actor, *answers, **by_label)


async def record_answer(actor, title, *answers):
    await actor.press("登記答覆", on=title)
    return await send(actor, *answers)


async def enrol_specialists(town):
    """Adds `town.nurse` and `town.officer`."""
    town.nurse = await town.enrol("周護理師", role=Role.MEMBER, unit="衛生組")
    town.officer = await town.enrol("鄭所長", role=Role.LEADER, unit="治安組")


async def totals(town):
    """Of the latest event."""
    event = await town.read(Event.latest)
    return await town.read(tallies.totals, event.id if event else None)
