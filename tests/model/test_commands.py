"""`eocbot model fetch`, and what `understand` and `doctor` make of the model."""

import asyncio
import json

import pytest
from aiohttp import web

from bot.clock import Clock
from bot.doctor import model
from bot.reading.model.files import FILES, REVISION, TOKENS, WEIGHTS
from bot.web.server import serving
from storage.folder import DataFolder
from tests.support.command import eocbot


def understood(data, *texts):
    return [json.loads(line) for line in eocbot(data, "understand", stdin="\n".join(texts)).splitlines()]


async def test_fetch_mends_a_damaged_model_from_a_folder_and_understand_then_uses_it(tmp_path, base_model):
    folder = DataFolder(tmp_path / "data")
    assert [each.key for each in await model.check(folder, Clock())] == ["model.absent"]
    folder.model.mkdir(parents=True)
    (folder.model / WEIGHTS.name).symlink_to(base_model / WEIGHTS.name)
    (folder.model / TOKENS.name).write_bytes(bytes(TOKENS.size))
    assert [(each.level, each.key) for each in await model.check(folder, Clock())] == [
        ("warning", "model.dead")
    ]
    assert [each["danger"] for each in understood(folder.root, "2人受困", "may nalulunod")] == [
        "certain",
        None,
    ]

    eocbot(folder.root, "model", "fetch", "--from", str(base_model))
    assert [each.key for each in await model.check(folder, Clock())] == ["model.answers"]
    texts = {
        "2人受困": "certain",
        "may nalulunod": "possible",
        "路樹倒了，" * 60 + "เพื่อนผมจมน้ำ ไม่หายใจ " * 4: "possible",
        "民國八十五年那次我們整家人受困": "possible",
        "路樹倒了": None,
    }
    assert [each["danger"] for each in understood(folder.root, *texts)] == list(texts.values())


def test_a_folder_without_the_model_is_refused(tmp_path):
    assert TOKENS.name in eocbot(tmp_path / "data", "model", "fetch", "--from", str(tmp_path), fails=True)


@pytest.mark.parametrize(("status", "cause"), [(200, "不是預期的檔案"), (403, "HTTP 403")])
async def test_what_a_web_filter_sends_instead_is_not_kept(tmp_path, status, cause):
    async def blocked(request):
        assert REVISION in request.path
        assert request.match_info["name"] in [file.name for file in FILES]
        return web.Response(status=status, text="<html>This site is blocked</html>")

    async with serving([web.get("/{path:.*}/{name}", blocked)], "127.0.0.1", 0) as port:
        hub = f"http://127.0.0.1:{port}"
        said = await asyncio.to_thread(eocbot, tmp_path / "data", "model", "fetch", fails=True, hub_url=hub)
    assert cause in said
    assert not list((tmp_path / "data" / "model").iterdir())
