"""Set-up's forms, posted without a browser: what they write, and what they refuse."""

import asyncio
import os
import shutil
from pathlib import Path

import pytest
from aiohttp import ClientSession

from bot.clock import Clock
from bot.problem import Problem
from bot.settings import load_settings
from bot.setup import env_file, township_file
from bot.setup.server import opened
from bot.township.loading import load_township, write_settings
from locales import LANGUAGES
from storage.backup import write_backup
from storage.categories import Category
from storage.folder import DataFolder
from tests.support.command import ROOT


@pytest.fixture
def folder(tmp_path):
    return DataFolder(tmp_path / "data")


@pytest.fixture
async def http():
    async with opened(0) as address, ClientSession(address) as http:
        http.address = address
        yield http


async def posted(http, step, do, **fields):
    async with http.post(step, data={"do": do} | fields) as answer:
        assert answer.status == 200
        return await answer.text()


def units_form(folder):
    township = load_township(folder)
    routes = {f"route:{category}": township.unit_for(category) for category in Category}
    return {f"unit:{unit}": unit for unit in township.config.units} | routes


async def test_only_the_link_opens_it_and_not_from_another_site(http, folder):
    form = {"do": "choose", "township": "彰化縣北斗鎮"}
    for path, headers in (
        ("/guess/township", {}),
        ("township", {"Origin": "http://other.invalid"}),
        ("township", {"Host": "other.invalid"}),
    ):
        assert (await http.post(path, data=form, headers=headers)).status == 403
        assert (await http.get(path, headers=headers)).status == 403
    assert not folder.root.exists()


async def test_it_resumes_at_the_first_step_not_done_and_keeps_its_township(http, folder):
    assert (await http.get("people")).url.name == "township"
    assert "是不是" in await posted(http, "township", "choose", township="彰化縣北鬥鎮")
    await posted(http, "township", "choose", township="北斗鎮")
    assert "不能改成別的鄉鎮" in await posted(http, "township", "choose", township="西螺鎮")
    await posted(http, "units", "save", **units_form(folder))
    async with opened(0) as again:
        assert again != http.address
        assert (await http.get(again)).url.name == "backup"


@pytest.mark.parametrize("language", LANGUAGES)
async def test_no_page_shows_a_stored_secret(http, folder, language):
    write_settings(folder, "彰化縣北斗鎮", language)
    names = ("telegram_token", "line_channel_secret", "line_access_token", "ngrok_token")
    env_file.save(**dict.fromkeys(names, "1:hush"))
    for step in ("township", "units", "backup", "lists", "apps", "line", "people", "check"):
        answer = await http.get(step)
        assert (answer.status, answer.url.name) == (200, step)
        assert "hush" not in await answer.text()


async def test_a_unit_is_renamed_or_merged_wherever_it_is_named_and_comments_stay(http, folder):
    write_settings(folder, "彰化縣北斗鎮")
    before = folder.settings.read_text("utf-8")
    for needed in ("防救組", "衛生組"):  # one gets rescues, and the other owes a report
        assert "不能刪除" in await posted(
            http, "units", "save", **units_form(folder) | {f"unit:{needed}": ""}
        )
    assert folder.settings.read_text("utf-8") == before

    form = units_form(folder) | {"unit:環保組": "<清潔隊>", "unit:衛生組": "社會組", "unit:總務組": ""}
    page = await posted(http, "units", "save", **form | {"route:fire": "環保組"}, added="義消、志工")
    assert "&lt;清潔隊&gt;" in page
    config = load_township(folder).config
    assert config.routing["tree"] == config.routing["fire"] == "<清潔隊>"
    assert [each.units for each in config.schedules[1:3]] == [["社會組"], ["<清潔隊>"]]
    assert config.units[-2:] == ["義消", "志工"]
    assert "總務組" not in config.units + config.callouts.level_two_units
    after = folder.settings.read_text("utf-8")
    assert all(line.partition("#")[2] in after for line in before.splitlines())
    assert "變更過" in await posted(http, "units", "save", **form), "a page left open in another tab"


@pytest.mark.parametrize("example", ["baisha", "beidou", "beitun", "xiluo"])
def test_every_unit_of_a_file_written_by_hand_can_be_renamed(folder, example):
    folder.create()
    shutil.copy(ROOT / f"examples/{example}.toml", folder.settings)
    with folder.settings.open("a", encoding="utf-8") as file:
        file.write(f'\n[needs.units]\npower = "{load_township(folder).config.units[0]}"\n')
    old = load_township(folder).config
    township_file.set_units(folder, {unit: f"新{unit}" for unit in old.units}, [], old.routing)
    references = load_township(folder).config.unit_references()
    assert [*references.values()] == [f"新{unit}" for unit in old.unit_references().values()]


async def test_bad_input_is_named_and_changes_nothing(http, folder):
    write_settings(folder, "彰化縣北斗鎮")
    env_file.save(line_channel_secret="a", line_access_token="b")
    before = folder.settings.read_bytes(), Path(".env").read_bytes()
    for step, do, fields, cause in (
        ("backup", "save", {"folder": "usb"}, "完整的位置"),
        ("backup", "save", {"folder": str(folder.settings / "usb")}, "township.toml"),
        ("apps", "telegram", {"token": "我的機器人"}, "不像權杖"),
        ("apps", "telegram", {"token": "@eoc_bot"}, "不像 Telegram"),
        ("line", "own_address", {"address": "http://eoc.invalid"}, "LINE 不接受"),
        ("line", "connect", {}, "LINE 不接受"),
        ("lists", "preview", {"kind": "roster"}, "先選一個檔案"),
        ("lists", "accept", {}, "變更過"),
        ("check", "send_card", {}, "需要機器人"),
        ("township", "restore", {"source": "/usb"}, "勾選"),
    ):
        assert cause in (await posted(http, step, do, **fields)).partition('role="alert"')[2]
    assert (folder.settings.read_bytes(), Path(".env").read_bytes()) == before


async def test_the_bot_is_opened_to_the_office_network_only_while_that_is_ticked(http, folder):
    write_settings(folder, "彰化縣北斗鎮")
    env_file.save(line_channel_secret="a", line_access_token="b", ngrok_token="c")
    for tick, host in (("", "127.0.0.1"), ("on", "0.0.0.0"), ("", "127.0.0.1")):
        await posted(http, "line", "own_address", address="eoc.invalid/", from_outside=tick)
        saved = load_settings()
        assert (saved.public_url, saved.http_host, saved.ngrok_token) == ("https://eoc.invalid", host, None)


async def test_a_model_that_cannot_be_had_says_why(http, folder, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    write_settings(folder, "彰化縣北斗鎮")
    page = await posted(http, "lists", "fetch_model", source=str(tmp_path))
    while "正在取得模型" in page:
        await asyncio.sleep(0.2)
        page = await (await http.get("lists")).text()
    assert f"{tmp_path} 裡沒有" in page
    assert "已加裝" not in page


async def test_a_spare_is_restored_and_does_not_start_by_itself(http, folder, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    await posted(http, "township", "choose", township="西螺鎮")
    write_backup(folder, tmp_path / "saved.zip", Clock().now(), None, township="雲林縣西螺鎮")
    shutil.rmtree(folder.root)
    assert "備份裡沒有權杖" in await posted(http, "township", "restore", source=f'"{tmp_path}/saved.zip"')
    assert load_township(folder).name == "雲林縣西螺鎮"
    assert not folder.in_service.exists()


def test_the_env_file_keeps_every_other_line_and_the_environment_is_not_fought(monkeypatch):
    written = "# 權杖\r\n\r\nEOCBOT_TELEGRAM_TOKEN=old  # 舊的\r\nEOCBOT_NGROK_TOKEN=x # 通道\r\nOTHER='a b'"
    Path(".env").write_bytes(written.encode("utf-8-sig"))
    env_file.save(telegram_token="1:new", ngrok_token="", line_access_token="a+b/c=")
    assert Path(".env").read_text("utf-8") == (
        '# 權杖\n\nEOCBOT_TELEGRAM_TOKEN=1:new  # 舊的\nEOCBOT_NGROK_TOKEN="" # 通道\n'
        "OTHER='a b'\nEOCBOT_LINE_ACCESS_TOKEN=a+b/c=\n"
    )
    assert not load_settings().ngrok_token
    assert os.name != "posix" or Path(".env").stat().st_mode & 0o077 == 0
    monkeypatch.setenv("EOCBOT_TELEGRAM_TOKEN", "1:other")
    with pytest.raises(Problem, match="overridden"):
        env_file.save(telegram_token="1:newer")
