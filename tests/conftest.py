import gc
import logging
import os
import shutil

import pytest
from hypothesis import settings

from tests.support.town import PLATFORMS, township

MEMORY = "/dev/shm"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_configure():
    """Data folders lie in memory where there is room: waiting for the disk is a quarter of a story's cost."""
    if os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 2 * 2**30:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", MEMORY)
    gc.set_threshold(50_000)


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since each spends a quarter of its time waiting."""
    return (os.cpu_count() or 1) + 1


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks the two SDKs again


@pytest.fixture(autouse=True)
def _own_surroundings(monkeypatch, tmp_path):
    """No test sees the developer's settings, and none goes through a proxy."""
    for name in [name for name in os.environ if name.startswith("EOCBOT_")]:
        monkeypatch.delenv(name)
    for name in ("NO_PROXY", "no_proxy"):
        monkeypatch.setenv(name, "127.0.0.1")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _no_hidden_faults(request, caplog):
    """The workers outlive a handler's exception, so a story could pass without this."""
    yield
    faults = [r for r in caplog.get_records("call") if r.exc_info and r.levelno >= logging.WARNING]
    faults = [record for record in faults if not record.name.startswith("telegram")]  # it logs error pages
    if faults and not request.node.get_closest_marker("faulty"):
        raise faults[0].exc_info[1]


@pytest.fixture(params=PLATFORMS)
async def town(request, tmp_path):
    """A story that uses this runs once on each platform."""
    async with township(tmp_path, request.param) as town:
        yield town


@pytest.fixture
async def telegram_town(tmp_path):
    async with township(tmp_path, "telegram") as town:
        yield town
