"""The real `eocbot` process, with LINE alone."""

import asyncio
import io
import json
import socket
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
from PIL import Image

from bot.channels.base import BadCredentials, Quota
from bot.channels.line.checkup import examine
from bot.clock import Clock
from bot.problem import Problem
from bot.service import line_credentials
from bot.settings import Settings
from bot.township.loading import write_settings
from bot.web.server import serving
from storage.folder import DataFolder
from tests.support.command import COMMAND, environment, eocbot
from tests.support.line import SECRET, TOKEN, Line
from tests.support.town import QIXING, jpeg, turn_off_the_night

ROSTER = "姓名,角色,編組\n林鎮長,指揮官,\n張隊長,組長,環保組\n陳里長,查報員,\n"


@pytest.fixture
async def services(tmp_path):
    line, data = Line(Clock()), tmp_path / "data"
    write_settings(DataFolder(data), "彰化縣北斗鎮", "zh-TW")
    turn_off_the_night(DataFolder(data))
    async with serving(line.routes(), "127.0.0.1", 0) as port:
        url = f"http://127.0.0.1:{port}"
        settings = line.settings(url)

        async def command(*words, **options):
            return await asyncio.to_thread(eocbot, data, *words, **settings | options)

        yield SimpleNamespace(line=line, data=data, url=url, settings=settings, command=command)


@asynccontextmanager
async def running(services, log):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    variables = environment(services.data, http_port=port, **services.settings)
    with log.open("wb") as written:
        process = await asyncio.create_subprocess_exec(*COMMAND, "run", env=variables, stderr=written)
    try:
        async with services.line.calling(f"http://127.0.0.1:{port}"):
            await until(lambda: services.line.calls["consumption"])
            yield
    finally:
        process.terminate()
        await process.wait()


async def until(condition):
    async with asyncio.timeout(90):
        while not (found := condition()):  # noqa: ASYNC110 (it waits on another process)
            await asyncio.sleep(0.02)
    return found


async def test_a_whole_case_runs_with_line_alone(services, tmp_path):
    line = services.line
    (tmp_path / "roster.csv").write_text(ROSTER, "utf-8")
    await services.command("roster", "import", tmp_path / "roster.csv")
    people = json.loads(await services.command("roster", "list", "--json"))
    chats = {person["name"]: line.private_chat(person["name"]) for person in people}
    mayor, crew, chief, group = chats["林鎮長"], chats["張隊長"], chats["陳里長"], line.group_chat("EOC")

    async def act(who, how, *what, where=None):
        where = where or who
        turn = where.turn
        how(who.chat_id, where.chat_id, *what)
        await line.deliver(None)
        await until(lambda: where.since(turn))

    async def press(who, label, where=None):
        button = await until(lambda: (where or who).since().button(label))
        await act(who, line.press, button, where=where)

    async with running(services, tmp_path / "log"):
        for person in people:
            await act(chats[person["name"]], line.text, person["invite_code"])
        await act(mayor, line.text, "/eoc", where=group)
        await act(chief, line.text, "通報")
        await press(chief, "路樹")
        await act(chief, line.photos, [jpeg()])
        await act(chief, line.location, *QIXING)
        await press(chief, "送出")
        await press(mayor, "核准", group)
        await press(crew, "接案")
        await press(crew, "完成")
        await act(crew, line.text, "已鋸除")
        await press(crew, "送出")
        await until(lambda: "已鋸除" in chief)

    (case,) = json.loads(await services.command("export", "cases", "--format", "json"))
    assert (case["status"], case["village"], len(case["photos"])) == ("done", "七星里", 1)
    assert not line.mistakes
    log = (tmp_path / "log").read_text("utf-8")
    assert not [secret for secret in (SECRET, TOKEN, chief.chat_id, "Traceback") if secret in log]


async def test_installing_the_rich_menu_replaces_only_our_earlier_one(services):
    line = services.line
    theirs = {"richMenuId": "theirs", "name": "festival", "chatBarText": "-", "selected": False, "areas": []}
    theirs["size"] = {"width": 2500, "height": 843}
    line.menus = {"theirs": theirs, "old": theirs | {"richMenuId": "old", "name": "eocbot"}}
    await services.command("line", "menu")

    menu, png = line.default_menu
    assert set(line.menus) == {"theirs", menu["richMenuId"]}
    assert Image.open(io.BytesIO(png)).size == (menu["size"]["width"], menu["size"]["height"])
    assert len(png) < 10**6
    assert [area["action"]["type"] for area in menu["areas"]] == ["message", "uri", "message", "message"]
    assert "通報" in menu["areas"][0]["action"]["text"]


async def test_the_menu_command_names_a_wrong_token(services):
    assert "LINE" in await services.command("line", "menu", fails=True, line_access_token="another")


async def test_the_checkup_finds_the_webhook_and_the_quota(services):
    services.line.used = 12
    found = await examine(TOKEN, services.url)
    assert (found.webhook, found.webhook_active) == ("https://eoc.invalid/line/webhook", True)
    assert (found.quota, found.has_menu) == (Quota(12, 6000), False)

    services.line.webhook = None
    assert (await examine(TOKEN, services.url)).webhook == ""
    with pytest.raises(BadCredentials):
        await examine("another", services.url)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"line_channel_secret": "a"}, "EOCBOT_LINE_ACCESS_TOKEN"),
        ({"line_access_token": "a"}, "EOCBOT_LINE_CHANNEL_SECRET"),
        ({"line_channel_secret": "a", "line_access_token": "pasted\nin two"}, "EOCBOT_LINE_ACCESS_TOKEN"),
    ],
)
def test_a_half_configured_line_names_what_is_wrong(given, named):
    with pytest.raises(Problem) as raised:
        line_credentials(Settings(_env_file=None, **given))
    assert raised.value.values == {"name": named}
