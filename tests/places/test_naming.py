"""The desk names a pin, and staff look places up."""

from tests.support.plates import give_plates
from tests.support.town import QIXING


async def test_the_desk_names_a_pin_moves_it_and_removes_it(town):
    await town.duty.say("命名地點 大榕樹下")
    await town.duty.share(*QIXING)
    assert "記住了：大榕樹下（七星里）" in (await town.duty.press("送出")).text
    assert "23.856291,120.529008" in (await town.cleaner.say("查地點 大榕樹下的電線")).text

    await town.duty.say("命名地點 大榕樹下")
    await town.duty.share(23.8563, 120.5291)
    assert "已改到這個位置" in (await town.duty.press("送出")).text
    assert "已移除" in (await town.duty.press("移除")).text
    assert "還沒有匯入門牌" in (await town.cleaner.say("查地點 大榕樹下")).text


async def test_a_name_needs_the_desk_and_a_certain_place_in_the_township(telegram_town):
    town = telegram_town
    await give_plates(town)
    assert "命名地點" not in (await town.cleaner.say("/name_place")).text
    await town.duty.say("命名地點 老戲院")
    await town.duty.say("中山路一段50號")
    assert "傳送位置" in (await town.duty.press("送出")).text
    await town.duty.fill("取消", "命名地點 老戲院")
    await town.duty.share(25.03, 121.56)
    assert "不在北斗鎮" in (await town.duty.press("送出")).text

    await town.duty.say("命名地點 老戲院")
    await town.duty.say("長興街20號")
    assert "記住了" in (await town.duty.press("送出")).text
    assert "是不是「光復里 長興街20號」" in (await town.cleaner.say("查地點 常興街20號")).text
