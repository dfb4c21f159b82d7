"""The computer dies in the middle of an event, and a spare takes over from the backup folder."""

import os
import random
import shutil
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

import pytest
from pydantic import SecretStr

from bot.app import App
from bot.cli.backup import restore
from bot.doctor import computer
from bot.problem import Problem
from bot.running.backups import Backups
from bot.township.loading import load_township
from storage.attachments import Attachment
from storage.backup import BackupError, Manifest, write_backup
from storage.case_numbers import NumbersGiven, skipped_past
from storage.cases import Status
from storage.people import JoinRequest
from storage.restore import put_in_place, unpacked
from tests.support.activation import close_event, open_event
from tests.support.command import eocbot
from tests.support.town import START, edit_settings, jpeg, spot, township
from tests.system.helpers import command, contents


@pytest.fixture
def usb(tmp_path):
    return tmp_path / "usb"


@pytest.fixture
async def town(request, tmp_path, usb):
    """A few days ago, so that the commands' own clock is later."""
    start = datetime.now(UTC) - timedelta(days=3)
    async with township(tmp_path, getattr(request, "param", "telegram"), start=start) as town:
        await town.configure("keep = 7", f"keep = 7\nfolder = '{usb}'")
        yield town


@pytest.fixture
def take_over(town, usb, monkeypatch):
    monkeypatch.setenv("EOCBOT_DATA_DIR", str(town.folder.root))

    async def lose_the_computer_and_restore(source=usb):
        await town.stop()
        shutil.rmtree(town.folder.root)
        restore(source)
        await town.start()

    return lose_the_computer_and_restore


def live_copy(usb):
    (found,) = usb.glob("*-live-*")
    return found


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_a_spare_has_all_but_the_last_minutes_and_tells_those_with_open_cases(town, take_over):
    await open_event(town)
    kept = await town.chief.report("受困", "2人受困", photo=jpeg(1))
    photos = contents(town.folder.photos)
    await town.wait(minutes=2)
    lost = await town.chief.report(place=spot(30))
    for screen in (town.group, town.chief.chat, town.rescuer.chat, town.neighbour.chat):
        screen.news()

    await take_over()
    await town.wait(seconds=5)
    assert [case.number for case in await town.cases()] == [kept.number]
    assert contents(town.folder.photos) == photos
    assert f"還在處理的案件：{kept.number}" in town.rescuer.chat.news()
    assert f"還沒處理完的案件：{kept.number}" in town.chief.chat.news()
    assert "還原" not in town.neighbour.chat.news()
    announced = town.group.news()
    new = await town.neighbour.report(place=spot(60))
    assert new.serial > lost.serial
    assert f"新案號從 {new.number} 開始" in announced


async def test_one_backup_restored_twice_gives_no_number_twice(town, take_over, tmp_path):
    write_backup(town.folder, tmp_path / "old.zip", town.clock.now(), None)
    numbers = [(await town.chief.report()).number]
    for _ in range(2):
        await take_over(tmp_path / "old.zip")
        numbers.append((await town.chief.report()).number)
    assert len(set(numbers)) == 3


def test_numbering_skips_all_that_a_storm_could_have_filed():
    chance = random.Random(1)
    for _ in range(200):
        highest, minutes = chance.randrange(5000), chance.uniform(0, 10 ** chance.randrange(5))
        given = NumbersGiven(at=START, highest={115: highest})
        skipped = skipped_past([given], START + timedelta(minutes=minutes)).highest
        assert skipped[115] >= highest + min(100 * minutes, 2500)
    new_year = skipped_past([given], START + timedelta(days=150)).highest
    assert new_year[116] >= 2500


async def test_only_new_photos_are_copied_and_a_quiet_office_copies_nothing(town, usb):
    await town.chief.report(photo=jpeg(1))
    await town.wait(minutes=2)
    (first,) = (path for path in live_copy(usb).glob("photos/**/*") if path.is_file())
    written, manifest = first.stat().st_ino, live_copy(usb) / "manifest.json"
    before = manifest.read_text()
    await town.wait(minutes=2)
    assert manifest.read_text() == before

    await town.neighbour.report(place=spot(30), photo=jpeg(2))
    await town.wait(minutes=2)
    assert contents(live_copy(usb) / "photos") == contents(town.folder.photos)
    assert first.stat().st_ino == written


async def test_a_spare_does_without_uncopied_photos_and_a_mistake_in_the_settings(town, usb, take_over):
    await open_event(town)
    await town.wait(minutes=2)
    edit_settings(town.folder, "keep = 7", "keep = 7，")
    await town.chief.report(photo=jpeg(1))
    await town.wait(minutes=2)
    shutil.rmtree(live_copy(usb) / "photos")
    await take_over()
    assert [each.state for each in await town.read(Attachment.every)] == ["failed"]


async def test_the_zip_holds_the_last_good_settings_when_the_file_is_gone(town, usb):
    await town.wait(seconds=2)
    good = town.folder.settings.read_bytes()
    town.folder.settings.unlink()
    await town.wait(minutes=16)
    assert "township.last-good.toml 複製一份" in town.duty.chat
    with ZipFile(next(usb.glob("*.zip"))) as archive:
        assert archive.read("township.toml") == good


async def test_a_spoilt_live_copy_gives_way_to_the_zip_and_is_never_written_over(
    town, usb, take_over, capsys
):
    await town.chief.report()
    await town.wait(minutes=16)
    await town.neighbour.report(place=spot(30))
    await town.wait(minutes=2)
    spoilt = live_copy(usb) / "eocbot.db"
    spoilt.write_bytes(b"x" * 4096)
    await take_over()
    assert "改用前一份" in capsys.readouterr().err
    assert len(await town.cases()) == 1
    await town.wait(minutes=2)
    assert len(list(usb.glob("*-live-*"))) == 2
    assert spoilt.read_bytes() == b"x" * 4096


async def test_an_emptied_database_does_not_replace_the_copy(town, usb):
    await town.wait(minutes=2)
    await town.stop()
    before, name = contents(usb), live_copy(usb).name[-8:]
    town.folder.database.write_bytes(b"")
    with pytest.raises(Problem):
        Backups(town.folder, load_township(town.folder), town.clock.now()).refresh_live_copy(name)
    assert contents(usb) == before


async def test_a_live_copy_cannot_lead_a_restore_out_of_its_folder(town, usb, tmp_path):
    await town.wait(minutes=2)
    manifest = live_copy(usb) / "manifest.json"
    manifest.write_text(manifest.read_text("utf-8").replace("null", '"../out"'), "utf-8")
    with (
        pytest.raises(BackupError, match="stray_file"),
        unpacked(live_copy(usb), town.folder, START) as found,
    ):
        put_in_place(found, town.folder, START)


async def test_a_shared_or_empty_folder_is_not_guessed_at(town, usb, tmp_path, monkeypatch):
    monkeypatch.setenv("EOCBOT_DATA_DIR", str(tmp_path / "spare"))
    await town.wait(minutes=2)
    shutil.copytree(live_copy(usb), usb / "雲林縣西螺鎮-live-0123abcd")
    for source, key in ((usb, "cli.restore.which"), (town.folder.photos, "cli.restore.none_there")):
        with pytest.raises(Problem) as raised:
            restore(source)
        assert raised.value.key == key


async def test_the_desk_hears_once_that_an_event_is_not_being_copied(town, usb):
    usb.write_text("unplugged")
    await open_event(town)
    await town.wait(minutes=2)
    assert "案件目前沒有備份" in town.duty.chat.news()
    await town.wait(minutes=2)
    assert "沒有備份" not in town.duty.chat.news()
    assert computer.backup_disk(town.folder, town.app.services.township).key == "backup_disk.unwritable"
    usb.unlink()
    await town.wait(minutes=2)
    assert live_copy(usb)
    assert "即時備份已經恢復" in town.duty.chat.news()
    assert computer.backup_disk(town.folder, town.app.services.township).key == "backup_disk.same"


async def test_a_relapse_is_told_at_once_and_a_disk_that_comes_and_goes_stays_warned_of(town, usb):
    await open_event(town)
    await town.wait(minutes=2)
    heard = []
    for _ in range(3):
        unplugged = usb.rename(usb.with_name("unplugged"))
        await town.wait(minutes=2)
        assert not usb.exists()
        assert computer.backup_disk(town.folder, town.app.services.township).key == "backup_disk.away"
        heard.append("沒有掛載" in town.duty.chat.news())
        unplugged.rename(usb)
        await town.wait(minutes=2)
        heard.append("已經恢復" in town.duty.chat.news())
    assert heard == [True, True, True, False, False, False]
    await town.wait(hours=1)
    assert "即時備份已經恢復" in town.duty.chat.news()


async def test_an_empty_mount_point_is_not_taken_for_the_disk(town, usb, monkeypatch):
    mounted, is_mount = {usb}, os.path.ismount
    monkeypatch.setattr(os.path, "ismount", lambda path: path in mounted or is_mount(path))
    await town.wait(minutes=2)
    mounted.clear()
    shutil.rmtree(live_copy(usb))
    await town.chief.report()
    await town.wait(minutes=2)
    assert "沒有掛載" in town.duty.chat.news()
    assert not contents(usb)
    mounted.add(usb)  # a new, empty disk
    await town.wait(minutes=2)
    assert live_copy(usb)


@pytest.fixture
def move_to(town, tmp_path, monkeypatch):
    """Stops the bot, and turns to another computer. The first is called `data`."""

    async def move(name):
        await town.stop()
        town.settings = town.settings.model_copy(update={"data_dir": tmp_path / name})
        town.folder = town.settings.folder
        monkeypatch.setenv("EOCBOT_DATA_DIR", str(town.folder.root))

    return move


async def refusal_to_start(town):
    with pytest.raises(Problem) as raised:
        await town.start()
    return raised.value.key


async def test_a_replaced_computer_stops_and_a_restore_takes_the_spares_data(town, usb, move_to):
    await town.wait(minutes=2)
    old_copy = live_copy(usb)
    stranded = await town.neighbour.report("受困", "1人受困", place=spot(60))
    await move_to("spare")
    restore(usb)
    await town.start()
    rescues = [(await town.chief.report("受困", "2人受困", place=spot(n))).number for n in (1, 30)]
    await town.wait(minutes=2)
    town.duty.chat.news()

    await move_to("data")
    assert await refusal_to_start(town) == "replaced.cause"
    told = town.duty.chat.news()
    assert "已自行停止" in told
    assert f"請立刻重新通報：🆘 {stranded.number}" in told
    unplugged = usb.rename(usb.with_name("unplugged"))
    assert await refusal_to_start(town) == "replaced.cause"
    assert not town.duty.chat.news()
    assert [each.key for each in computer.replaced(town.folder, load_township(town.folder))] == [
        "running.replaced"
    ]
    unplugged.rename(usb)

    # As a release that knows nothing of spares would, it writes a later copy of its old data.
    manifest = Manifest.model_validate_json((old_copy / "manifest.json").read_bytes())
    manifest.made_at = town.clock.now() + timedelta(minutes=3)
    (old_copy / "manifest.json").write_text(manifest.model_dump_json(), "utf-8")
    await town.stop()
    restore(usb, force=True)
    await town.start()
    assert [case.number for case in await town.cases()] == rescues
    await move_to("spare")
    assert await refusal_to_start(town) == "replaced.cause"


async def test_a_running_bot_gives_way_only_to_a_spare_that_runs_on_its_own_account(town, usb, tmp_path):
    await town.wait(minutes=2)
    await command(spare := tmp_path / "spare", "restore", usb)
    await town.wait(minutes=1)

    async def run_the_spare(**changes):
        settings = town.settings.model_copy(update={"data_dir": spare, **changes})
        async with App.open(settings, load_township(settings.folder), town.clock, []):
            pass

    await run_the_spare(telegram_token=SecretStr("999:another"))
    await town.wait(minutes=1)
    await command(spare, "restore", usb, "--force")
    await run_the_spare()
    with pytest.raises(Problem) as raised:
        await town.wait(minutes=1)
    assert raised.value.key == "replaced.cause"


async def test_cases_are_given_up_only_by_naming_the_backup(
    town, usb, move_to, monkeypatch, tmp_path, capsys
):
    await town.wait(minutes=2)
    monkeypatch.setenv("EOCBOT_DATA_DIR", str(tmp_path / "spare"))
    restore(usb)  # for practice
    await town.chief.report()
    await town.wait(minutes=2)
    uncopied = await town.neighbour.report(place=spot(30))

    await move_to("spare")
    assert await refusal_to_start(town) == "replaced.stale"
    await move_to("data")
    with pytest.raises(Problem) as raised:
        restore(usb, force=True)
    assert (raised.value.key, raised.value.values["numbers"]) == ("cli.restore.behind_here", uncopied.number)
    restore(live_copy(usb), force=True)
    assert f"請值班人員重新通報：{uncopied.number}" in capsys.readouterr().err
    await town.start()
    assert len(await town.cases()) == 1


async def test_purge_reaches_the_backups_and_unanswered_requests_to_join(town, usb):
    await open_event(town)
    case = await town.chief.report(words="鄭家門口的榕樹倒了", photo=jpeg(1))
    async with town.app.services.context() as context:
        await JoinRequest(address="telegram:7", name="錢小姐", phone="0911222333").add(context.db)
    await town.wait(minutes=16)
    async with town.app.services.context() as context:
        await case.model_copy(update={"status": Status.CLOSED}).save(context.db)
    await close_event(town)
    (old_zip,) = usb.glob("*.zip")

    assert "已換成" in (await command(town.folder.root, "purge", "--older-than", 1)).stderr
    (new_zip,) = usb.glob("*.zip")
    assert new_zip != old_zip
    copied = b"".join(contents(live_copy(usb)).values())
    assert b"SQLite" in copied
    assert not [each for each in ("鄭家", "錢小姐", "0911222333", "JFIF") if each.encode() in copied]


def test_init_takes_a_backup_folder(tmp_path, usb):
    (tmp_path / "file").touch()
    words = ("init", "彰化縣北斗鎮", "--backup-folder")
    assert "無法備份" in eocbot(tmp_path / "data", *words, tmp_path / "file" / "x", fails=True)
    eocbot(tmp_path / "data", *words, usb)
    assert f'\nfolder = "{usb.as_posix()}"' in (tmp_path / "data" / "township.toml").read_text("utf-8")
