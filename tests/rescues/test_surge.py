"""More rescues than crews: what rings whom."""

from tests.support.rescues import rescue, team_with_a_visitor


def rings(actor):
    return [message for message in actor.chat.news() if not message.silent]


async def test_a_surge_begins_gathers_lets_the_worst_through_and_ends(town):
    await town.configure("surge_above = 12", "surge_above = 2")
    visitor = await team_with_a_visitor(town)
    for n in range(3):
        await rescue(town, f"中華路{2 * n + 1}號2人受困", "王先生")
    assert "大量待救" in town.rescuer.chat
    assert all(case.decided_at for case in await town.cases()), "no rescue waits for approval"
    await town.wait(minutes=2)
    for actor in (town.rescuer, town.commander, visitor):
        actor.chat.news()

    for n in range(3):
        await rescue(town, f"復興路{2 * n + 1}號2人受困", "王先生")
    await town.duty.say("續報 115-0001 他們在二樓")
    town.duty.chat.news()
    await town.stranger().say("我家在文昌路8號 阿嬤困在二樓")
    await town.chief.say("沙包要去哪裡領")
    assert [rings(town.rescuer), rings(town.duty)] == [[], []]
    await town.wait(minutes=2)
    (gathered,) = rings(town.rescuer)
    assert all(words in gathered for words in ("115-0004", "115-0006", "他們在二樓", "待救 6 件"))
    assert "待確認 2 則" in town.duty.chat.find("可能有人有危險：我家在文昌路8號")
    await town.wait(minutes=8)
    assert [rings(each) for each in (town.rescuer, town.commander, visitor)] == [[], [], []]

    await town.duty.say("續報 115-0002 水越來越高")
    assert "水越來越高" in rings(town.rescuer)[0]
    await rescue(town, "地政路9號1人受困 水淹到脖子", "王先生")
    assert "地政路9號" in rings(town.rescuer)[0]
    await town.wait(minutes=3)
    assert "最優先的 7 件" in town.commander.chat.find("救援簡報")

    await town.duty.say("派遣 1-6 二號艇")
    assert "大量待救結束" in town.rescuer.chat
    assert "地政路9號" not in visitor.chat


async def test_below_a_surge_reminders_of_several_rescues_are_one_message(telegram_town):
    town = telegram_town
    for n in range(4):
        await rescue(town, f"中華路{2 * n + 1}號2人受困", "王先生")
        await town.wait(seconds=20)
    town.rescuer.chat.news()
    for _ in range(9):
        await town.wait(seconds=20)
    first, rest = rings(town.rescuer)
    assert "115-0001" in first
    assert all(f"115-000{n}" in rest for n in (2, 3, 4))
