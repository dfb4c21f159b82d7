"""Backing up a running bot, and bringing the backup up somewhere else."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from bot.service import only_copy
from bot.township.loading import write_settings
from storage.backup import BackupError, write_backup
from storage.folder import DataFolder
from storage.migrate import latest_version, migrate
from storage.outbox import Priority
from storage.restore import put_in_place, unpacked
from tests.support.command import eocbot, exported
from tests.support.town import START, edit_settings, jpeg, spot
from tests.system.helpers import contents, posix_only


@pytest.fixture
def folder(tmp_path):
    folder = DataFolder(tmp_path / "北斗 #1")
    write_settings(folder, "彰化縣北斗鎮", "en")
    migrate(folder)
    (folder.photos / "1.jpg").write_bytes(jpeg())
    return folder


@pytest.fixture
def backup(folder, tmp_path):
    write_backup(folder, tmp_path / "backup.zip", START, None)
    return tmp_path / "backup.zip"


def rewritten(backup, changes):
    """With some members added or replaced, or with None taken out."""
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()} | changes
    with zipfile.ZipFile(backup, "w") as archive:
        for name, content in members.items():
            if content is not None:
                archive.writestr(name, content)


def restore(backup, folder, now=START):
    with unpacked(backup, folder, now) as found:
        folder.create()
        return put_in_place(found, folder, now)


async def go_back_to(town, backup):
    await town.stop()
    restore(backup, town.folder, town.clock.now())
    await town.start()


async def test_a_running_bot_is_backed_up_and_comes_up_in_another_folder(telegram_town, tmp_path):
    town, elsewhere = telegram_town, tmp_path / "another" / "machine"
    await town.chief.report(photo=jpeg(1))
    (town.folder.root / ".env").write_text("EOCBOT_TELEGRAM_TOKEN=secret")
    eocbot(town.folder.root, "backup", "備份.zip")
    eocbot(elsewhere, "restore", "備份.zip")

    (before,), (after,) = exported(town), json.loads(eocbot(elsewhere, "export", "cases"))
    assert after | {"photos": []} == before | {"photos": []}
    assert after["photos"][0].startswith(str(elsewhere))
    assert contents(elsewhere / "photos") == contents(town.folder.photos)
    assert not [name for name in zipfile.ZipFile("備份.zip").namelist() if ".env" in name]


@posix_only
async def test_data_backups_and_restored_data_are_private(telegram_town, tmp_path):
    town = telegram_town
    await town.chief.report(photo=jpeg(1))
    write_backup(town.folder, tmp_path / "made" / "backup.zip", START, None)
    restore(tmp_path / "made" / "backup.zip", DataFolder(tmp_path / "restored"))

    roots = [town.folder.root, tmp_path / "made", tmp_path / "restored"]
    paths = [path for root in roots for path in (root, *root.rglob("*"))]
    assert {"eocbot.db-wal", "eocbot.db-shm"} <= {path.name for path in paths}
    assert not [path for path in paths if path.stat().st_mode & 0o077]


async def test_a_restored_bot_resends_only_rescues_and_says_what_it_may_lack(telegram_town, tmp_path):
    town = telegram_town
    async with town.app.services.context() as context:
        await context.announce("一般通知")
        await context.announce("受困通知", Priority.RESCUE)
        await context.send(
            *await context.audience(), "明天的通知", not_before=context.now + timedelta(days=1)
        )
    write_backup(town.folder, tmp_path / "backup.zip", town.clock.now(), None)
    await town.settle()
    town.group.news()

    await go_back_to(town, tmp_path / "backup.zip")
    news = town.group.news()
    assert "從備份還原" in news
    assert "受困通知" in news
    assert "一般通知" not in news
    await town.restart(days=1)
    news = town.group.news()
    assert "明天的通知" in news
    assert "從備份還原" not in news


async def test_the_button_of_a_lost_case_does_not_decide_a_new_one(telegram_town, tmp_path):
    town = telegram_town
    write_backup(town.folder, tmp_path / "backup.zip", town.clock.now(), None)
    await town.chief.report()
    old_button = town.group.last.button("核准")
    await go_back_to(town, tmp_path / "backup.zip")

    await town.chief.report(place=spot(5))
    await town.commander.press(old_button, town.group)
    assert (await town.case()).status == "pending"
    await town.commander.press("核准", town.group)
    assert (await town.case()).status == "assigned"


def test_a_file_is_replaced_only_when_asked_and_the_data_never(folder, tmp_path):
    (target := tmp_path / "taken.zip").write_text("mine")
    assert "--force" in eocbot(folder.root, "backup", target, fails=True)
    assert target.read_text() == "mine"
    assert "own data" in eocbot(folder.root, "backup", folder.database, "--force", fails=True)
    eocbot(folder.root, "backup", target, "--force")
    assert zipfile.is_zipfile(target)


def test_an_interrupted_backup_leaves_nothing(folder, tmp_path):
    with pytest.raises(InterruptedError):
        write_backup(folder, tmp_path / "out" / "backup.zip", START, None, abandoned=lambda: True)
    assert not list((tmp_path / "out").iterdir())


def test_a_backup_never_fills_the_disk(folder, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=50 * 2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(BackupError, match="no_space"):
        write_backup(folder, tmp_path / "backup.zip", START, None)


@pytest.mark.parametrize(
    ("setting", "restored_as"), [("maps/里界.json", "maps/里界.json"), ("../里界.json", "里界.json")]
)
def test_the_boundaries_file_comes_along(folder, tmp_path, setting, restored_as):
    (folder.root / setting).parent.mkdir(exist_ok=True)
    (folder.root / setting).write_text("{}")
    write_backup(folder, tmp_path / "backup.zip", START, setting)
    restore(tmp_path / "backup.zip", DataFolder(tmp_path / "new"))
    assert (tmp_path / "new" / restored_as).read_text() == "{}"


def test_restoring_over_data_takes_force_and_a_stopped_bot_and_keeps_the_old(folder, backup):
    edit_settings(folder, "keep = 7", "keep = 9")
    (folder.photos / "2.jpg").write_bytes(jpeg(2))
    before = contents(folder.root)
    assert "--force" in eocbot(folder.root, "restore", backup, fails=True)
    with only_copy(folder):
        assert "Stop it" in eocbot(folder.root, "restore", backup, "--force", fails=True)
    assert contents(folder.root) == before

    eocbot(folder.root, "restore", backup, "--force")
    (aside,) = folder.root.glob("replaced-*")
    assert contents(aside) == before
    assert [photo.name for photo in folder.photos.iterdir()] == ["1.jpg"]
    assert "keep = 7" in folder.settings.read_text("utf-8")


def test_a_move_that_fails_puts_everything_back(folder, backup):
    before = contents(folder.root)
    with unpacked(backup, folder, START) as found:
        found.folder.database.unlink()
        with pytest.raises(FileNotFoundError):
            put_in_place(found, folder, START)
    assert contents(folder.root) == before


def newer_database(backup):
    with zipfile.ZipFile(backup) as archive:
        database = Path(archive.extract("eocbot.db", backup.parent))
    with closing(sqlite3.connect(database)) as connection:
        connection.execute(f"PRAGMA user_version = {latest_version() + 1}")
    rewritten(backup, {"eocbot.db": database.read_bytes()})


def flipped_bit(backup):
    content = bytearray(backup.read_bytes())
    content[content.index(jpeg()) + 100] ^= 1
    backup.write_bytes(content)


def other_database(backup):
    backup.unlink()
    with closing(sqlite3.connect(backup)) as connection:
        connection.execute("CREATE TABLE recipes (name)")


SPOILT = {
    "empty": ("foreign", lambda backup: backup.write_bytes(b"")),
    "a photo": ("foreign", lambda backup: backup.write_bytes(jpeg())),
    "another zip": ("foreign", lambda backup: rewritten(backup, {"manifest.json": None})),
    "another manifest": ("foreign", lambda backup: rewritten(backup, {"manifest.json": "[1]"})),
    "another database": ("foreign", other_database),
    "cut short": ("damaged", lambda backup: backup.write_bytes(backup.read_bytes()[:-200])),
    "a flipped bit": ("damaged", flipped_bit),
    "a broken database": ("damaged", lambda backup: rewritten(backup, {"eocbot.db": b"x" * 4096})),
    "a photo gone": ("incomplete", lambda backup: rewritten(backup, {"photos/1.jpg": None})),
    "a way out": ("stray_file", lambda backup: rewritten(backup, {"photos/../../out.txt": "x"})),
    "a way out on Windows": ("stray_file", lambda backup: rewritten(backup, {"photos/..\\..\\out": "x"})),
    "an absolute path": ("stray_file", lambda backup: rewritten(backup, {str(backup.parent / "out"): "x"})),
    "a .env": ("stray_file", lambda backup: rewritten(backup, {".env": "x"})),
    "a later layout": (
        "newer",
        lambda backup: rewritten(backup, {"manifest.json": '{"kind": "eocbot backup", "layout": 99}'}),
    ),
    "a later database": ("newer", newer_database),
}


@pytest.mark.parametrize(("reason", "spoil"), SPOILT.values(), ids=SPOILT)
def test_a_bad_backup_is_refused_with_nothing_touched(folder, backup, tmp_path, reason, spoil):
    spoil(backup)
    before = contents(tmp_path)
    for target in (folder, DataFolder(tmp_path / "new")):
        with pytest.raises(BackupError, match=reason):
            restore(backup, target)
    assert contents(tmp_path) == before
    assert not (tmp_path / "new").exists()


def test_the_refusal_is_one_line_that_names_the_file(backup, tmp_path):
    flipped_bit(backup)
    assert "backup.zip 已經損壞" in eocbot(tmp_path / "new", "restore", backup, fails=True)
