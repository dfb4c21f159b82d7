"""A clock that is set back, a mistake in `township.toml`, and a unit that gets a new name."""

import time
from datetime import timedelta

import pytest

from bot.clock import Clock
from bot.doctor.examination import examine
from bot.problem import Problem
from bot.township.loading import load_or_last_good, load_township
from storage.contacts import Contacts
from tests.support.telegram import Refused
from tests.support.town import edit_settings


@pytest.fixture
def town(telegram_town):
    return telegram_town


def test_the_clock_notices_being_set(monkeypatch):
    clock, true_time = Clock(), time.time
    monkeypatch.setattr(time, "time", lambda: true_time() - 8 * 3600)
    assert round(clock.stepped() / timedelta(hours=1), 2) == -8


@pytest.mark.parametrize("while_off", [False, True])
async def test_timers_go_on_when_the_clock_is_set_back(town, while_off):
    town.platform.refusals["sendMessage"] = Refused(502, "Bad Gateway")
    town.platform.text(town.chief.user, town.chief.user, "中山路100號有2人受困")
    await town.chief.say("送出")
    reported_at = (await town.case()).reported_at
    await (town.restart(hours=-8) if while_off else town.wait(hours=-8))
    town.platform.refusals.clear()
    await town.wait(seconds=10)
    assert town.rescuer.chat.find("115-0001", "接案")
    assert "8 小時" in town.duty.chat.find("時間被調回")
    assert "逾時" not in town.commander.chat.news()

    await town.wait(minutes=2)
    assert "115-0001" in town.commander.chat.news()
    assert "逾時" in town.group.last
    assert (await town.case()).reported_at == reported_at


async def test_a_mistake_is_told_once_soon_after_it_is_saved_and_so_is_its_mending(town):
    edit_settings(town.folder, '", "', '"，"')
    await town.wait(seconds=2)
    await town.wait(minutes=1)
    (told,) = town.duty.chat.news()
    assert "township.toml" in told
    edit_settings(town.folder, '"，"', '", "')
    await town.wait(seconds=2)
    assert "已經沒有錯誤" in town.duty.chat.news()


async def test_it_starts_on_the_last_good_settings_and_refuses_without_any(town):
    edit_settings(town.folder, "take_minutes = 10", "take_minutes = 7")
    await town.wait(seconds=2)
    edit_settings(town.folder, '", "', '"，"')
    await town.wait(seconds=2)
    township, mistake = load_or_last_good(town.folder)
    assert (township.config.deadlines.take_minutes, mistake.key) == (7, "settings.not_toml")

    town.folder.last_good_settings.unlink()
    with pytest.raises(Problem, match=r"settings\.not_toml"):
        load_or_last_good(town.folder)


async def test_a_windows_path_is_read_as_pasted_and_another_township_is_remarked_on(town):
    before = '# folder = "E:/eocbot"'
    for written, meant in {
        r"E:\backup": r"E:\backup",
        r"\\nas\users\備份": r"\\nas\users\備份",
        r"E:\\eocbot": r"E:\eocbot",
    }.items():
        edit_settings(town.folder, before, before := f'folder = "{written}"')
        assert load_township(town.folder).config.backup.folder == meant
    edit_settings(town.folder, 'township = "彰化縣北斗鎮"', 'township = "彰化縣田尾鄉"')
    for _ in range(2):
        await town.wait(seconds=2)
    assert "從彰化縣北斗鎮變成了彰化縣田尾鄉" in town.duty.chat.news()


async def test_a_platform_whose_token_is_missing_is_told_once_at_start(town):
    for _ in range(2):
        await town.stop()
        Contacts(desk=[f"telegram:{town.duty.user}"], names={"line:U1": "陳里長"}).save(town.folder)
        await town.start()
        await town.settle()
    assert town.duty.chat.news().text.count("LINE，但 .env 沒有它的權杖") == 1


async def test_a_renamed_unit_is_noticed_and_carried_over_in_one_press(town):
    await town.chief.report("受困", "2人受困")
    settings = town.folder.settings
    settings.write_text(settings.read_text("utf-8").replace("防救組", "消防搶救組"), "utf-8")
    await town.restart()
    question = town.duty.chat.find("已經沒有「防救組」")
    assert question.labels[0] == "消防搶救組"
    assert "units.gone" in [finding.key async for finding in examine(town.settings, town.clock)]
    await town.neighbour.say("中山路100號有人被水沖走")
    await town.neighbour.press("送出")

    assert "已轉到" in await town.duty.press("消防搶救組")
    await town.rescuer.press("接案", on="115-0002")
    assert [(case.unit, case.status) for case in await town.cases()] == [
        ("消防搶救組", "assigned"),
        ("消防搶救組", "accepted"),
    ]
    assert "轉過了" in await town.commander.press("消防搶救組")
