import pytest

from tests.support.town import township


@pytest.fixture
async def town(tmp_path):
    """LINE alone."""
    async with township(tmp_path, "line") as town:
        yield town


@pytest.fixture
def line(town):
    return town.platform


@pytest.fixture
async def mixed(tmp_path):
    """The desk and its group on Telegram, and the field on LINE."""
    async with township(tmp_path, on=dict.fromkeys(["chief", "cleaner", "rescuer"], "line")) as town:
        yield town
