import asyncio
import os
from pathlib import Path

import pytest
from filelock import FileLock

from bot.problem import Problem
from bot.reading.model.files import HUB
from bot.running.model_fetching import fetch
from locales import wording


@pytest.fixture(scope="session")
def base_model():
    """The real one, downloaded once and kept between runs."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "eocbot-tests"
    cache.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(cache / "lock"):
            asyncio.run(fetch(cache / "model", HUB, lambda _: None))
    except Problem as problem:
        pytest.skip(problem.worded(wording("en")))
    return cache / "model"


@pytest.fixture
def town(telegram_town, base_model):
    """It gets the model while it is running."""
    telegram_town.folder.model.symlink_to(base_model)
    return telegram_town
