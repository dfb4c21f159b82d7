"""The board as the wall screen shows it, in a real browser."""

from datetime import timedelta

from playwright.async_api import expect

from bot.eoc.people import roster
from storage.people import Person
from tests.support.activation import open_event
from tests.support.crowd import file_cases
from tests.support.town import jpeg, spot

WORDS = '榕樹倒了 <img src=x onerror="alert(1)"> <b>很大</b>'


async def walk_in(wall, page):
    await page.goto(f"{wall.address}#{await wall.code_for(wall.town.duty)}")
    await page.get_by_role("button", name="開啟看板").click()
    await expect(page.locator("#connection")).to_have_text("即時更新")
    assert page.url == wall.address


def total(page, key):
    return page.locator(f"[data-total={key}] dd")


async def test_a_night_on_the_wall(wall, page):
    town, rows = wall.town, page.locator("#cases li")
    await walk_in(wall, page)
    await expect(page.locator("#no-cases")).to_have_text("目前沒有未完成的案件")

    await town.chief.report(words=WORDS, photo=jpeg())
    await town.neighbour.report("受困", "2人受困", spot(40))
    await expect(rows).to_contain_text(["2人受困", WORDS])
    await expect(page.locator("#toll")).to_contain_text("目前受困 2")
    await expect(rows.locator("img")).to_have_js_property("naturalWidth", 240)
    await rows.last.click()
    await expect(page.locator("#details img")).to_have_js_property("naturalWidth", 320)
    await page.keyboard.press("Escape")

    town.clock.advance(timedelta(minutes=12))
    await expect(rows.last.locator(".age")).to_have_text("12 分鐘")
    await expect(total(page, "late")).to_have_text("2")

    for name, value in (("village", "七星里"), ("category", "tree"), ("unit", "環保組")):
        await page.locator(f"#{name}").select_option(value)
        await expect(rows).to_contain_text([WORDS])
        await expect(rows).to_have_count(1)
        await page.get_by_text("1 件救援案件被篩選隱藏").click()
        await expect(rows).to_have_count(2)

    await open_event(town, "演習", drill=True)
    await expect(page.locator("#drill")).to_contain_text("另有 2 件真實案件")
    await expect(rows.locator(".tag.real")).to_have_count(2)
    await expect(page.locator("#roll_call")).to_contain_text("張隊長")

    await wall.stop()
    await expect(page.locator("#trouble")).to_contain_text("連線中斷！畫面停在 8/10（週一） 09:12")
    await expect(rows).to_have_count(2)
    await town.restart()
    await town.chief.report("淹水", "淹到膝蓋", spot(9))
    await wall.start()
    await expect(rows.last.locator(".tag.drill")).to_be_visible()
    await expect(page.locator("#trouble")).to_be_hidden()

    async with town.app.services.context() as context:
        await roster.remove(context, None, await Person.get(context.db, town.duty.id))
    await expect(page.get_by_role("button", name="開啟看板")).to_be_visible()
    assert "受困" not in await page.content()


async def test_a_mark_on_the_map_opens_its_case(wall, page):
    west, south, east, north = wall.town.app.services.township.area.shape.bounds
    await wall.town.chief.report("受困", "2人受困", ((south + north) / 2, (west + east) / 2))
    await walk_in(wall, page)
    await page.locator("#zoom-in").click()
    await page.locator("#map").click()
    await expect(page.locator("#details")).to_contain_text("2人受困")


async def test_a_long_list_is_drawn_a_page_at_a_time_on_a_phone(wall, page):
    await page.set_viewport_size({"width": 390, "height": 844})
    await walk_in(wall, page)
    await file_cases(wall.town, 100)
    await expect(total(page, "pending")).to_have_text("100")
    await expect(page.locator("#cases li")).to_have_count(40)
    await page.locator("#more").click()
    await expect(page.locator("#cases li")).to_have_count(80)
    await page.locator("#order").select_option("newest")
    await expect(page.locator("#cases li").first).to_contain_text("第99件")
    assert await page.evaluate("document.documentElement.scrollWidth") == 390

    await page.locator("#leave").click()
    await page.get_by_label("代碼").fill("AAAA-AAAA-AAAA")
    await page.keyboard.press("Enter")
    await expect(page.locator("#refused")).to_be_visible()
