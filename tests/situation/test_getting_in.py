from datetime import timedelta

import pytest

from bot.eoc.people import invites, roster
from storage.people import Person, Role
from tests.support.town import jpeg, township

GUARDED = ("", "setup", "changes", "photos/1/small", "photos/1/large", "static/board.js")


async def test_the_link_is_for_staff_and_comes_in_private(town):
    assert "/board/#" not in await town.chief.say("/board")
    assert "/board/#" not in await town.stranger().say("/board")
    await town.cleaner.say("/board", town.group)
    assert "/board/#" in town.cleaner.chat
    assert "/board/#" not in town.group


async def test_the_link_is_on_the_public_address_or_says_that_it_is_local(telegram_town, tmp_path):
    local = await telegram_town.duty.say("看板")
    assert "http://127.0.0.1:8080/board/#" in local
    assert "本機" in local
    async with township(tmp_path / "other", public_url="https://eoc.example/") as town:
        public = await town.duty.say("看板")
    assert "https://eoc.example/board/#" in public
    assert "本機" not in public


async def test_nothing_is_served_without_a_session(wall):
    await wall.town.chief.report(photo=jpeg())
    code = await wall.code_for(wall.town.duty)
    for cookie in ("", "guess", code, code.replace("-", "")):
        for path in GUARDED:
            answer = await wall.http.get(
                wall.address + path, headers={"Cookie": f"eocbot_board_8080={cookie}"}
            )
            assert answer.status == 401, path
            assert "北斗" not in await answer.text()

    await wall.enter(code)
    for path in GUARDED:
        answer = await wall.get(path)
        assert answer.status == 200, path
        assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert answer.headers["Cache-Control"] == "no-store"


async def test_a_code_survives_a_preview_and_works_once_however_it_is_typed(wall):
    code = await wall.code_for(wall.town.duty)
    await wall.get(f"#{code}")
    assert not await wall.lets_us_in()
    for nonsense in ("", "AAAA-AAAA-AAAA", b"\xff\x00", "碼" * 9999):
        assert (await wall.enter(nonsense)).status == 401

    entered = await wall.enter(
        f" {code.lower().replace('-', ' ')}\n", headers={"Origin": "https://eoc.example"}
    )
    cookie = entered.cookies["eocbot_board_8080"]
    assert cookie["httponly"]
    assert cookie["secure"]
    assert (await wall.enter(code)).status == 401
    stored = b"".join(path.read_bytes() for path in wall.town.folder.database_files if path.exists())
    assert cookie.value.encode() not in stored


async def test_a_code_lasts_ten_minutes(wall):
    code = await wall.code_for(wall.town.duty)
    await wall.town.wait(minutes=10)
    assert (await wall.enter(code)).status == 401


async def test_a_session_outlives_a_restart_and_lapses_only_after_a_week_unused(wall):
    await wall.sign_in(wall.town.duty)
    await wall.stop()
    await wall.town.restart()
    await wall.start()
    for _ in range(3):
        wall.town.clock.advance(timedelta(days=6))
        assert await wall.lets_us_in()
    wall.town.clock.advance(timedelta(days=7, seconds=1))
    assert not await wall.lets_us_in()


@pytest.mark.parametrize(
    "change",
    [
        lambda context, person: roster.remove(context, None, person),
        lambda context, person: roster.change(
            context, None, person.model_copy(update={"role": Role.REPORTER})
        ),
        lambda context, person: invites.link(context, person, "telegram:424242"),
    ],
    ids=["removed", "no longer staff", "a new phone"],
)
async def test_access_ends_at_once(wall, change):
    cleaner = wall.town.cleaner
    await wall.sign_in(cleaner)
    spare = await wall.code_for(cleaner)
    async with wall.town.app.services.context() as context:
        await change(context, await Person.get(context.db, cleaner.id))
    assert not await wall.lets_us_in()
    assert (await wall.enter(spare)).status == 401


async def test_signing_out_from_the_chat_ends_only_ones_own(wall):
    await wall.sign_in(wall.town.duty)
    await wall.town.cleaner.say("/board")
    await wall.town.cleaner.press("登出")
    assert await wall.lets_us_in()
    await wall.town.duty.press("登出")
    assert not await wall.lets_us_in()
