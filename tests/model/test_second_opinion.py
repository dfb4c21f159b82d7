"""The real model beside the rules: it rings the desk, and neither sends rescuers nor holds them back."""

import asyncio
import subprocess
import sys

from bot.reading.model.client import REST
from bot.reading.model.files import WEIGHTS
from storage.tellings import Telling
from tests.support.command import environment

UNWORDED = "他的手捲進抽水機"  # no rule knows it
IDLE = "民國八十五年那次我們整家人受困"  # the rules take it as certain


async def test_it_rings_the_desk_for_what_the_rules_miss_from_anyone_and_sends_nobody(town):
    assert not town.app.services.township.read(UNWORDED, town.clock.now()).danger
    field = town.platform.group_chat("里長群組")
    await town.neighbour.say("今天便當幾點會送到", field)
    assert not town.duty.chat.news()
    for who, where in ((town.chief, None), (town.neighbour, field), (stranger := town.stranger(), None)):
        await who.say(UNWORDED, where)
        assert [m for m in town.duty.chat.news() if "只有語言模型" in m.text and m.button("派出救援")]
    assert town.chief.chat.last.button("有人有危險")
    assert "119" in stranger.chat.last.text
    assert not field.news()
    await town.chief.press("沒有人有危險")
    await town.wait(minutes=10)
    assert not await town.cases()
    assert len([each for each in await town.read(Telling.waiting) if each.danger]) == 2


async def test_its_doubt_lets_the_desk_stop_a_rescue_which_otherwise_goes_on_time(town):
    await town.chief.say(f"中華路20號 {IDLE}")
    assert town.duty.chat.find("不像求救", "不是救援")
    await town.duty.press("不是救援")
    await town.neighbour.say(f"文昌路21號 {IDLE}")
    await town.wait(seconds=30)
    assert [case.address for case in await town.cases() if case.life_at_risk] == ["文昌路21號"]
    assert not await town.read(Telling.waiting)

    town.duty.chat.news()
    await town.chief.say("復興路8號淹水 2人受困")
    assert not town.duty.chat.news()


async def test_an_edited_message_is_read_again(town):
    await town.chief.say("我兒子在涵管旁邊清落葉")
    assert "語言模型" not in town.duty.chat
    await town.chief.edit(UNWORDED)
    assert town.duty.chat.find("只有語言模型", "派出救援")


async def test_when_its_process_dies_the_rules_go_on_and_it_comes_back(town):
    await town.chief.say("中華路20號路樹倒了")
    town.app.services.model._process.kill()
    await town.neighbour.say("文昌路21號2人受困")
    await town.wait(seconds=30)
    assert town.rescuer.chat.find("文昌路21號", "接案")
    await town.wait(seconds=REST.total_seconds())
    assert "記憶體不足" in town.duty.chat
    await town.stranger().say(UNWORDED)
    assert town.duty.chat.find("只有語言模型", "派出救援")


async def test_a_damaged_model_is_named_once_and_holds_up_nothing(telegram_town):
    town = telegram_town
    town.folder.model.mkdir()
    (town.folder.model / WEIGHTS.name).write_bytes(b"half a download")
    await town.chief.say("中華路20號2人受困")
    await town.wait(seconds=30)
    assert town.rescuer.chat.find("中華路20號", "接案")
    await town.wait(minutes=11)
    await town.neighbour.say("文昌路21號路樹倒了")
    await town.wait(minutes=5)
    assert len([m for m in town.duty.chat.messages if WEIGHTS.name in m.text]) == 1


async def test_the_bot_itself_never_loads_the_runtime(tmp_path):
    check = (
        "import sys, bot.app, bot.cli.model, bot.cli.understand; bot.app.every_route(); print(*sys.modules)"
    )
    command = [sys.executable, "-c", check]
    loaded = await asyncio.to_thread(subprocess.check_output, command, env=environment(tmp_path), text=True)
    assert "bot.reading.model.client" in loaded.split()
    assert not {"sentencepiece", "bot.reading.model.encoder"} & set(loaded.split())
