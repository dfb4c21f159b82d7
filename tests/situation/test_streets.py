"""Door plates, street tiles and approximate positions, on the board and on the picture."""

from aiohttp import web
from playwright.async_api import expect

from bot.eoc.centre import Centre
from bot.paperwork.map import draw_map
from bot.paperwork.map_situation import situation_of
from bot.web.board import tiles
from bot.web.server import serving
from storage.situation import OpenCases
from tests.support.crowd import file_cases
from tests.support.plates import give_plates
from tests.support.town import START, jpeg

TILES = ("/13/3536/6838", "/14/7072/13677")  # zoom, row and column of 北斗鎮


async def change(town, case, **facts):
    await town.read(case.model_copy(update=facts).save)


async def test_the_picture_draws_plates_and_marks_an_approximate_case(telegram_town):
    town, township = telegram_town, telegram_town.app.services.township

    async def picture():
        situation = await town.read(lambda db: situation_of(Centre(db, START, township), OpenCases()))
        return draw_map(township, situation, START)

    [case] = await file_cases(town, 1)
    plain = await picture()
    await give_plates(town)
    with_plates = await picture()
    await change(town, case, position_source="approximate")
    assert len({plain, with_plates, await picture()}) == 3


async def test_plates_are_for_those_signed_in_and_no_tiles_are_allowed_by_default(wall):
    await give_plates(wall.town)
    assert (await wall.get("plates")).status == 401
    await wall.sign_in(wall.town.duty)
    assert len(await (await wall.get("plates")).json()) > 100
    assert "img-src 'self';" in (await wall.get("")).headers["Content-Security-Policy"]
    assert (await (await wall.get("setup")).json())["tiles"] is None


async def test_the_wall_shows_streets_with_credit_and_says_what_is_approximate(wall, page, monkeypatch):
    town = wall.town

    async def tile(_):
        return web.Response(body=jpeg(size=(256, 256)), content_type="image/jpeg")

    async with serving([web.get("/tiles/{zoom}/{row}/{column}", tile)], "127.0.0.1", 0) as port:
        monkeypatch.setattr(tiles, "ROOT", f"http://127.0.0.1:{port}/tiles")
        await wall.stop()
        await town.configure("street_tiles = false", "street_tiles = true")
        await wall.start()
        guessed, pinned = await file_cases(town, 2)
        await change(town, guessed, address="長興街", position_source="approximate")
        await change(town, pinned, near_address="長興街20號", position_source="pin")

        await page.goto(f"{wall.address}#{await wall.code_for(town.duty)}")
        async with page.expect_response(lambda answer: answer.ok and answer.url.endswith(TILES)):
            await page.get_by_role("button", name="開啟看板").click()
        await expect(page.locator("#cases li")).to_contain_text(["概略位置", "長興街20號附近"])
        await expect(page.locator("#legend")).to_contain_text("概略位置")
        await expect(page.locator(".frame small")).to_contain_text("內政部國土測繪中心")

        async with page.expect_response(lambda answer: answer.ok and answer.url.endswith("/plates")):
            await give_plates(town)
        await expect(page.locator("#plates-credit")).to_be_visible()
