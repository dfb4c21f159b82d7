"""Backups that make themselves, and what the desk hears when the computer is in trouble."""

from storage.folder import DataFolder


def made(folder):
    return sorted(path.name for path in folder.glob("彰化縣北斗鎮-2*.zip"))


async def test_backups_come_after_the_start_then_daily_and_only_the_last_are_kept(telegram_town):
    town, backup_folder = telegram_town, telegram_town.folder.backups
    await town.configure("keep = 7", "keep = 2")
    await town.wait(minutes=10)
    assert not made(backup_folder)
    await town.wait(minutes=6)
    (first,) = made(backup_folder)
    assert first.startswith("彰化縣北斗鎮-20260810T0916")

    await town.restart()
    await town.wait(hours=23)
    assert made(backup_folder) == [first]

    others = [
        backup_folder / "彰化縣北斗鎮-by-hand.zip",
        backup_folder / "雲林縣西螺鎮-20200101T000000+0800.zip",
    ]
    for path in others:
        path.touch()
    (backup_folder / ".unfinished-彰化縣北斗鎮-cut-short").mkdir()
    await town.wait(hours=1)
    await town.wait(hours=24)
    assert first not in made(backup_folder)
    assert len(made(backup_folder)) == 2
    assert {path for path in backup_folder.iterdir() if path.name not in made(backup_folder)} == set(others)


async def test_they_can_be_turned_off(telegram_town):
    await telegram_town.configure("every_hours = 24", "every_hours = 0")
    await telegram_town.wait(days=2)
    assert not made(telegram_town.folder.backups)


async def test_the_desk_hears_once_of_a_failing_backup_which_is_tried_until_it_works(town, tmp_path):
    (unplugged := tmp_path / "usb").write_text("not a folder")
    await town.configure("keep = 7", f"keep = 7\nfolder = '{unplugged / 'eocbot'}'")
    await town.wait(minutes=16)
    news = town.duty.chat.news()
    assert "自動備份失敗" in news
    assert "usb" in news
    await town.wait(hours=1)
    assert "自動備份失敗" not in town.duty.chat.news()

    unplugged.unlink()
    await town.wait(hours=1)
    assert made(unplugged / "eocbot")


async def test_the_desk_is_warned_daily_of_a_disk_that_is_nearly_full(town, monkeypatch):
    await town.wait(minutes=11)
    assert "硬碟" not in town.duty.chat.news()
    monkeypatch.setattr(DataFolder, "free_bytes", lambda _: 300 * 2**20)
    await town.wait(minutes=11)
    assert "只剩 300 MB" in town.duty.chat.news()
    await town.wait(hours=1)
    assert "硬碟" not in town.duty.chat.news()
    await town.wait(days=1)
    assert "硬碟" in town.duty.chat.news()
