import os
import time

import pytest

from bot.clock import Clock
from bot.doctor import sms
from bot.doctor.examination import examine
from bot.settings import Settings
from locales import LANGUAGES, wording
from tests.sms.test_alarms import never_joined


def levels(findings):
    assert all(each.worded(wording(language)) for each in findings for language in LANGUAGES)
    return {each.key.removeprefix("sms."): each.level for each in findings if each.key.startswith("sms.")}


async def found(**settings):
    return levels(await sms.transports(Settings(_env_file=None, **settings), Clock(), 5))


async def test_it_says_nothing_of_sms_until_some_is_set_up():
    assert await found() == {}
    assert await found(mitake_username="office") == {"mitake_half_set": "warning"}


async def test_the_modems_folders(spool, tmp_path, monkeypatch):
    monkeypatch.setattr(sms, "_PROCESSES", tmp_path)
    (process := tmp_path / "7/comm").parent.mkdir()
    for name, finding in (("bash", {"no_gammu": "warning"}), ("gammu-smsd", {"modem": "ok"})):
        process.write_text(f"{name}\n")
        assert await found(sms_spool=spool.root) == finding
    (waiting := spool.root / "outbox/OUTA20260810_090000_00_+886900000005_eocbot-k.txt").touch()
    os.utime(waiting, (time.time() - 90,) * 2)
    assert await found(sms_spool=spool.root) == {"waiting": "warning"}
    (spool.root / "error").rmdir()
    assert await found(sms_spool=spool.root) == {"folder": "fault"}


@pytest.mark.parametrize(
    ("state", "finding"),
    [
        ({}, {"mitake": "ok"}),
        ({"points": 20}, {"mitake_low": "warning"}),
        ({"points": 0}, {"mitake_low": "fault"}),
        ({"code": "e"}, {"mitake_login": "fault"}),
        ({"code": "k"}, {"mitake_address": "fault"}),
        ({"code": "p"}, {"mitake_refused": "fault"}),
        ({"points": "<html>"}, {"mitake_down": "fault"}),
    ],
)
async def test_the_mitake_account(mitake, state, finding):
    vars(mitake).update(state)
    assert await found(**mitake.settings()) == finding
    assert not mitake.texts


async def test_it_names_rescuers_without_a_mobile_and_a_cap_that_is_reached(town):
    await never_joined(town, phone="048884166")
    await town.configure("most_a_day = 300", "most_a_day = 0")
    findings = levels([each async for each in examine(town.settings, town.clock)])
    assert (findings["no_mobile"], findings["cap_reached"]) == ("warning", "warning")
