"""The example in docs/architecture.md works as written."""

import re
import tomllib

from bot.handlers.core import forms
from bot.handlers.wiring import every_route
from locales import LANGUAGES, _flattened, wording
from tests.support.command import ROOT


async def test_its_whole_feature_runs(telegram_town, monkeypatch):
    town, page = telegram_town, (ROOT / "docs" / "architecture.md").read_text("utf-8")
    blocks = dict(re.findall(r"```(python|toml)\n(.*?)```", page, re.DOTALL))
    for key, sentence in _flattened(tomllib.loads(blocks["toml"])):
        for language in LANGUAGES:
            monkeypatch.setitem(wording(language).sentences, key, sentence)
    try:
        exec(blocks["python"], {})
        await town.builder.say("/sandbags")
        assert "The EOC has been told." in await town.builder.fill("七星里", "50", "送出")
        assert "李課長 needs 50 sandbags in 七星里." in town.group
    finally:
        del every_route().commands["sandbags"], forms.FORM_HOOKS["sandbags"]
