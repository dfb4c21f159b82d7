"""`eocbot run` itself: killed, started twice, started offline, and given a wrong token."""

import asyncio
import random

import pytest

from tests.support.process import running_township
from tests.support.telegram import TOKEN, Refused
from tests.support.town import jpeg, spot


@pytest.mark.parametrize("seed", range(2))
async def test_kills_at_random_points_lose_and_double_no_report(tmp_path, seed):
    chance = random.Random(seed)
    async with running_township(tmp_path, chiefs=12) as town:
        telegram = town.telegram
        for n, chief in enumerate(town.chiefs):
            me = chief.user
            telegram.text(me, me, f"路樹倒了，第{n}棵")
            telegram.photos(me, me, [jpeg(n)])
            telegram.location(me, me, *spot(n))
            telegram.text(me, me, "送出")
            if n % 3 == 2:
                await asyncio.sleep(chance.uniform(0, 0.15))
                await town.kill()
                await town.start()
        for n in range(1, 13):
            await town.group.expect(f"115-{n:04}", within=120)
        await asyncio.gather(*(chief.chat.expect("案號") for chief in town.chiefs))

        cases = await town.cases()
        assert sorted(case.description for case in cases) == sorted(f"路樹倒了，第{n}棵" for n in range(12))
        assert all(len(case.answers["photos"]) == 1 for case in cases)


async def test_it_starts_offline_keeps_secrets_out_of_its_log_and_stops_cleanly(tmp_path):
    async with running_township(tmp_path, chiefs=1) as town:
        await town.kill()
        town.telegram.refusals["*"] = Refused(502, "Bad Gateway")
        asked = town.telegram.calls["getMe"]
        await town.launch()
        async with asyncio.timeout(60):
            while town.telegram.calls["getMe"] < asked + 2:  # noqa: ASYNC110
                await asyncio.sleep(0.05)
        town.telegram.refusals = {"download": Refused(404, "Not Found")}
        await town.chiefs[0].report("路樹", "王小明家的樹倒了", spot(0), jpeg())
        await town.group.expect("115-0001")

        town.process.terminate()
        assert await town.process.wait() == 0
        for secret in (TOKEN.partition(":")[2], "王小明", "里長0", "23.862"):
            assert secret not in town.log()


async def test_a_second_copy_and_a_wrong_token_each_end_with_the_cause(tmp_path):
    async with running_township(tmp_path, chiefs=1) as town:
        first = town.process
        try:
            await town.launch()
            assert await town.process.wait() == 1
            assert "另一個 eocbot" in town.log().splitlines()[-1]
            assert await town.chiefs[0].act(town.telegram.text, "/report")
        finally:
            first.kill()
            await first.wait()

        town.env["EOCBOT_TELEGRAM_TOKEN"] = "4242:a-wrong-token-of-some-length"
        await town.launch()
        assert await town.process.wait() == 1
        assert "不接受這組權杖" in town.log().splitlines()[-1]
        assert "a-wrong-token" not in town.log()
