"""A database from an earlier release is upgraded, and one from a later release is left alone."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from bot.township.loading import write_settings
from storage import migrate
from storage.folder import DataFolder
from tests.support.command import eocbot
from tests.system.helpers import contents

SCRIPTS = migrate.scripts()
LATEST = max(SCRIPTS)


def run(database, sql):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def made_by(version, tmp_path, monkeypatch):
    folder = DataFolder(tmp_path / f"version-{version}")
    write_settings(folder, "彰化縣北斗鎮", "en")
    with monkeypatch.context() as earlier:
        earlier.setattr(migrate, "scripts", lambda: {n: sql for n, sql in SCRIPTS.items() if n <= version})
        migrate.migrate(folder)
    run(folder.database, "INSERT INTO facts VALUES ('kept', 'yes')")
    return folder


@pytest.mark.parametrize("version", list(SCRIPTS)[:-1])
def test_every_earlier_version_ends_like_a_new_one_and_keeps_its_data(version, tmp_path, monkeypatch):
    folder, fresh = made_by(version, tmp_path, monkeypatch), made_by(LATEST, tmp_path, monkeypatch)
    migrate.migrate(folder)
    for query in (
        "SELECT sql FROM sqlite_master ORDER BY name",
        "SELECT * FROM facts",
        "PRAGMA user_version",
    ):
        assert run(folder.database, query) == run(fresh.database, query)
    (copy,) = folder.backups.iterdir()
    assert run(copy, "PRAGMA user_version") == [(version,)]


def test_the_copy_from_before_an_upgrade_is_restored_beside_the_photos(tmp_path, monkeypatch):
    folder = made_by(2, tmp_path, monkeypatch)
    (folder.photos / "1.jpg").write_bytes(b"photo")
    migrate.migrate(folder)
    run(folder.database, "DELETE FROM facts")

    eocbot(folder.root, "restore", folder.backups / "before-upgrade-from-2.db", "--force")
    assert run(folder.database, "PRAGMA user_version") == [(2,)]
    assert run(folder.database, "SELECT value FROM facts WHERE key = 'kept'") == [("yes",)]
    assert (folder.photos / "1.jpg").exists()
    assert folder.settings.exists()


def test_an_upgrade_that_fails_halfway_changes_nothing(tmp_path, monkeypatch):
    folder = made_by(1, tmp_path, monkeypatch)
    before = run(folder.database, "SELECT * FROM sqlite_master")
    monkeypatch.setattr(migrate, "scripts", lambda: SCRIPTS | {LATEST + 1: "DROP TABLE nowhere;"})
    with pytest.raises(sqlite3.OperationalError):
        migrate.migrate(folder)
    assert run(folder.database, "SELECT * FROM sqlite_master") == before
    assert run(folder.database, "PRAGMA user_version") == [(1,)]


@pytest.mark.parametrize("words", [("export", "cases"), ("backup", "backup.zip")], ids=lambda words: words[0])
def test_a_newer_database_is_refused_byte_for_byte_untouched(words, tmp_path, monkeypatch):
    folder = made_by(LATEST, tmp_path, monkeypatch)
    run(folder.database, f"PRAGMA user_version = {LATEST + 1}")
    before = contents(tmp_path)
    assert "newer release" in eocbot(folder.root, *words, fails=True)
    assert contents(tmp_path) == before


def test_so_is_one_whose_journal_outlived_a_power_cut(tmp_path, monkeypatch):
    folder, cut = made_by(LATEST, tmp_path, monkeypatch), DataFolder(tmp_path / "cut")
    with closing(sqlite3.connect(folder.database, isolation_level=None)) as running:
        running.execute(f"PRAGMA user_version = {LATEST + 1}")
        shutil.copytree(folder.root, cut.root, ignore=shutil.ignore_patterns("*-shm"))
    database, journal, *_ = cut.database_files
    before = database.read_bytes(), journal.read_bytes()
    with pytest.raises(migrate.NewerDatabase):
        migrate.migrate(cut)
    assert (database.read_bytes(), journal.read_bytes()) == before
