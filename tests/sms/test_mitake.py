"""Mitake against a loopback stand-in, alone and behind a modem."""

import pytest

from tests.sms.conftest import look_for_texts
from tests.sms.test_alarms import NEWCOMER, never_joined, rescue
from tests.support.town import township


@pytest.fixture
async def town(tmp_path, mitake):
    async with township(tmp_path, **mitake.settings()) as town:
        look_for_texts(town)
        await never_joined(town)
        yield town


async def test_a_text_has_one_part_no_phone_and_goes_once_however_often_it_is_tried(town, mitake, caplog):
    mitake.drops_answers = 3
    await rescue(town, "中山路100號房屋倒塌 有2人受困 電話0912345678")
    await town.restart()
    for _ in range(3):
        await town.wait(seconds=5)
    assert not mitake.drops_answers
    (text,) = mitake.to(NEWCOMER)
    assert text.startswith("【北斗鎮公所】救援派工 115-0001\n中山路100號 2人\n房屋倒塌")
    assert len(text) <= 70
    assert 3500 < min(mitake.valid_seconds) <= max(mitake.valid_seconds) <= 3600
    assert not any(words in text for words in ("09", "回1"))
    assert not any(secret in caplog.text for secret in ("s3cret", NEWCOMER))


async def test_a_refusal_is_on_the_list_to_phone(town, mitake):
    mitake.code = "k"
    await rescue(town)
    assert "新隊員 0900000099（簡訊 拒絕傳送）" in town.group


@pytest.mark.parametrize(("status", "minutes", "listed"), [("6", 1, True), ("2", 10, True), ("4", 10, False)])
async def test_what_the_carrier_does_not_deliver_is_too(town, mitake, status, minutes, listed):
    mitake.statuses[NEWCOMER] = status
    await rescue(town)
    await town.rescuer.press("接案")
    await town.wait(minutes=minutes)
    assert ("簡訊沒有送達" in town.group) == listed


async def test_it_carries_what_the_modem_cannot(tmp_path, mitake, spool):
    async with township(tmp_path, sms_spool=spool.root, **mitake.settings()) as town:
        look_for_texts(town)
        await never_joined(town)
        await rescue(town)
        await town.rescuer.press("接案")
        assert not mitake.texts
        await town.wait(minutes=2)
        assert len(mitake.to(NEWCOMER)) == 1
        assert "請改打電話" not in town.group
        await rescue(town, "復興路5號淹水 有人受困")
        assert len(mitake.to(NEWCOMER)) == 2
        assert not list(spool.root.glob("outbox/*"))
