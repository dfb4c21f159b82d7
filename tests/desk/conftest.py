import pytest

from tests.support.browser import page  # noqa: F401
from tests.support.desk import office_of


@pytest.fixture
async def office(telegram_town):
    async with office_of(telegram_town) as office:
        yield office
