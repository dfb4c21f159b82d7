"""Settings from the environment."""

import pytest

from bot.problem import Problem
from bot.settings import load_settings


def test_a_mistyped_optional_address_is_named_but_does_not_stop_the_bot(monkeypatch):
    monkeypatch.setenv("EOCBOT_HEARTBEAT_URL", "monitor.example/ping")
    with pytest.raises(Problem, match="not_an_address"):
        load_settings()
    assert load_settings(to_run=True).heartbeat_url is None

    monkeypatch.setenv("EOCBOT_TELEGRAM_API_URL", "127.0.0.1")
    with pytest.raises(Problem, match="not_an_address"):
        load_settings(to_run=True)
