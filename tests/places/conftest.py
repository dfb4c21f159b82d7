import pytest

from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.township.loading import load_township, write_settings
from storage.database import Database
from storage.folder import DataFolder
from tests.support.plates import import_plates


@pytest.fixture
def folder(tmp_path):
    write_settings(folder := DataFolder(tmp_path / "data"), "彰化縣北斗鎮", "zh-TW")
    return folder


@pytest.fixture
async def empty(folder):
    async with (
        Database.open(folder) as database,
        outside_the_bot(database, Clock().now(), load_township(folder)) as centre,
    ):
        yield centre


@pytest.fixture
async def centre(empty):
    await import_plates(empty)
    return empty
