"""What an earlier release stored opens whole, and the buttons and drafts that it left still work."""

import itertools
import json
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import pytest

from bot.settings import Settings
from bot.web.server import serving
from locales import wording
from storage.cases import Status
from tests.support.command import eocbot, exported
from tests.support.screen import Button, Shown
from tests.support.telegram import Telegram
from tests.support.town import Actor, StillClock, Town

RELEASES = sorted(Path(__file__).parent.glob("*.zip"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem, indirect=True)


@pytest.fixture
def release(request, tmp_path):
    with ZipFile(request.param) as archive:
        archive.extractall(tmp_path)
    return json.loads((tmp_path / "seen.json").read_text("utf-8"))


@pytest.fixture(params=["data folder", "backup"])
async def upgraded(request, release, tmp_path):
    """Today's bot on that release's data, with its messages still on everyone's phone."""
    data = tmp_path / "data"
    if request.param == "backup":
        eocbot(data := tmp_path / "spare", "restore", tmp_path / "backup.zip")
    telegram = Telegram(clock := StillClock(datetime.fromisoformat(release["now"])))
    telegram._ids, telegram.next_update = itertools.count(100_000), 900_000
    async with serving(telegram.routes(), "127.0.0.1", 0, largest_body=60 * 2**20) as port:
        settings = Settings(_env_file=None, data_dir=data, **telegram.settings(f"http://127.0.0.1:{port}"))
        town = Town(settings, clock, {"telegram": telegram})
        for part, sent in release["sent"].items():
            screen = telegram.group_chat(part, sent["chat"])
            for number, kind, text, buttons in sent["messages"]:
                screen.show(shown := Shown(number, text, kind))
                shown.buttons = [Button(label, pressed, shown) for label, pressed in buttons]
            setattr(town, part, screen if part == "group" else Actor(town, screen))
        try:
            await town.start()
            yield town
        finally:
            await town.stop()
    assert not telegram.mistakes


def rows(database, columns=None):
    """Each table's rows, in these columns or else all."""
    with closing(sqlite3.connect(database)) as db:
        tables = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        columns = columns or {
            table: ", ".join(f'"{column[1]}"' for column in db.execute(f"PRAGMA table_info({table})"))
            for table in tables
            if table != "sqlite_sequence"
        }
        return columns, {name: set(db.execute(f"SELECT {own} FROM {name}")) for name, own in columns.items()}


@each_release
def test_the_upgrade_keeps_every_row(release, tmp_path):
    columns, before = rows(database := tmp_path / "data" / "eocbot.db")
    eocbot(tmp_path / "data", "export", "cases")
    moved = {
        "drafts": "tellings",
        "unconfirmed": "tellings",
        "emic_rows": "emic_rows",
        "deadlines": "deadlines",
    }
    _, after = rows(database, {table: own for table, own in columns.items() if table not in moved})
    assert {table: lost for table in after if (lost := before[table] - after[table])} == {}
    _, ids = rows(database, dict.fromkeys(["drafts", *moved.values()], "id"))
    for table in before.keys() & moved:  # reports left `drafts` and kept their ids
        assert {row[:1] for row in before[table]} <= ids["drafts"] | ids[moved[table]]


@each_release
async def test_cases_export_as_they_did_with_their_photos(release, upgraded):
    for then, now in zip(release["cases"], exported(upgraded), strict=False):
        assert all(Path(photo).is_file() for photo in now["photos"])
        assert then.items() <= (now | {"photos": len(now["photos"])}).items()
    assert len(await upgraded.cases()) >= len(release["cases"])


@each_release
async def test_sent_buttons_and_open_drafts_carry_on(upgraded):
    town = upgraded
    await town.commander.press("核准", town.group, on="等著核准的榕樹")
    await town.builder.press("接案", on="等著接案的積水")
    await town.cleaner.press("送出", on="已經拆下")
    await town.neighbour.say("壓到電線")
    await town.neighbour.press("送出")
    await town.duty.press("送出", on="文苑路一段9號")

    cases = {case.description: case for case in await town.cases()}
    assert cases["等著核准的榕樹"].status == Status.ASSIGNED
    assert cases["等著接案的積水"].status == Status.ACCEPTED
    assert cases["做到一半的招牌"].outcome == "已經拆下"
    assert cases["中華路77號前面路樹倒了\n壓到電線"].address.startswith("中華路77號")
    assert cases["文苑路一段9號淹水"].source == "phone"


@each_release
@pytest.mark.parametrize("upgraded", ["data folder"], indirect=True)
async def test_every_kind_of_sent_button_is_understood_and_every_deadline_fires(release, upgraded):
    town, pressed = upgraded, set()
    for part in release["sent"]:
        actor, chat = (town.commander, town.group) if part == "group" else (getattr(town, part), None)
        for button in [key for shown in (chat or actor.chat).since() for key in shown.buttons if key.data]:
            kind = tuple(word for word in button.data.split(":")[:3] if not word.isdigit())
            if kind not in pressed:
                pressed.add(kind)
                assert wording("zh-TW")("chat.old_button") not in await actor.press(button, chat), kind
    await town.wait(days=1)
    assert len(pressed) > 30
    assert "系統異常" not in town.duty.chat


@pytest.mark.parametrize("release", [path for path in RELEASES if path.stem == "1d01de6"], indirect=True)
async def test_every_kind_of_report_that_was_not_yet_a_case_carries_on(upgraded):
    town = upgraded
    assert "待確認 6 則" in await town.duty.say("/unconfirmed")
    await town.duty.press("回覆", on="沙包要去哪裡領")
    await town.duty.fill("清潔隊門口", "送出")
    assert "清潔隊門口" in town.asker.chat.last
    await town.duty.press("派出救援", on="大新路44號")
    await town.duty.press("派出救援", on="民權街47號")
    await town.duty.press("建立", on="民權街46號")
    await town.adder.press("不是這件")
    await town.doubter.press("同一處")
    await town.starter.fill("文昌路48號", "送出")
    await town.newcomer.press("申請加入")
    assert "宮前街45號" in town.duty.chat.last
    await town.wait(minutes=6)

    cases = {case.address: case for case in await town.cases()}
    assert (cases["大新路44號"].caller, cases["大新路44號"].life_at_risk) == ("王小明", True)
    assert (cases["民權街47號"].people, cases["民權街47號"].emic_number[-1]) == (2, "2")
    assert (cases["民權街46號"].category, cases["文昌路48號"].category) == ("tree", "signboard")
    assert cases["地政路41號"].life_at_risk, "nobody answered for the gas in time"
    assert "大排" in town.rescuer.chat.find("神農路43號")
    assert any("後面巷子" in case.description for case in cases.values()), cases
