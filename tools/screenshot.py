"""Remakes the pictures in docs/images by playing the practice room. Needs Chromium, and CJK and emoji fonts.

python tools/screenshot.py
"""

import asyncio
import io
import re
import shutil
from collections.abc import Awaitable, Callable
from pathlib import Path

from PIL import Image
from playwright.async_api import Page, async_playwright

from bot.demo.hosting import host

IMAGES = Path(__file__).parents[1] / "docs/images"


async def follow(page: Page, hint: str) -> None:
    """Presses what that hint points at."""
    await page.locator(f"body:has(#hint[data-key={hint}]) .next").click()


async def drop_pin(page: Page, village: str) -> None:
    await follow(page, "place")
    await page.get_by_role("button", name=village).press("Enter")
    await page.locator("#map-send").click()


async def type_example(page: Page, hint: str) -> None:
    await page.locator(f"#hint[data-key={hint}] button").click()
    await page.keyboard.press("Enter")


async def practice_room(page: Page) -> Page:
    """A fallen tree, up to the moment when the crew has its work order."""
    field = page.locator("[data-phone=field]")
    await type_example(page, "report")
    await drop_pin(page, "光復里")
    await field.get_by_text("已定位").wait_for()
    await field.locator(".attach").click()
    await page.locator("#scenes [value=tree]").click()
    await field.get_by_text("已收下").wait_for()
    await follow(page, "send")
    await follow(page, "approve")
    office = page.locator("[data-phone=office] textarea")
    await office.fill("現況")
    await office.press("Enter")
    await office.blur()
    await page.get_by_text("案件共").wait_for()
    await page.locator("[data-phone=group] .popup").wait_for(state="hidden")
    await page.locator("[data-phone=office] .whole img").wait_for()
    await page.mouse.move(0, 0)
    return page


async def board(page: Page) -> Page:
    """The centre is open, with a shelter, when a storm comes."""
    await page.locator("#course-event").click()
    lesson = (
        "+activate hazard level +name activation_send acknowledge sign_in +due due summary_send +shelters"
        " shelters which_shelter manager order_send take_order shelter_ready count +men +women count_send"
    )
    for hint in lesson.split():  # a + is typed, and the rest are pressed
        await (type_example(page, hint[1:]) if hint.startswith("+") else follow(page, hint))
    for _ in range(4):
        await page.locator("#skip-60").click()
    await page.locator("#storm").click()
    for reported, minutes in ((r"[3-9]", 5), (r"1[2-9]", 5), (r"2\d", 1)):
        await page.locator("#storm", has_text=re.compile(f" {reported}/")).wait_for()
        await page.locator(f"#skip-{minutes}").click()
    async with page.expect_popup() as opened:
        await page.locator("#board").click()
    wall = await opened.value
    await wall.set_viewport_size({"width": 1920, "height": 1080})
    await wall.get_by_role("button", name="開啟看板").click()
    await wall.locator("#cases li").nth(30).wait_for(state="attached")
    await wall.mouse.move(0, 0)
    await wall.wait_for_timeout(600)  # for the thumbnails
    return wall


async def capture(play: Callable[[Page], Awaitable[Page]]) -> bytes:
    address: asyncio.Future[str] = asyncio.get_running_loop().create_future()
    room = asyncio.create_task(host("彰化縣北斗鎮", "zh-TW", 0, address.set_result))
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-lcd-text"]
        )
        context = await browser.new_context(viewport={"width": 1600, "height": 900}, reduced_motion="reduce")
        page = await context.new_page()
        await page.goto(await address)
        picture = await (await play(page)).screenshot()
    room.cancel()
    await asyncio.wait([room])
    return picture


if __name__ == "__main__":
    for name, play in (("practice-room.png", practice_room), ("board.png", board)):
        with Image.open(io.BytesIO(asyncio.run(capture(play)))) as image:
            coarser = image.point(lambda level: round(level / 3) * 3)  # invisibly so, and it packs smaller
            coarser.save(IMAGES / name, optimize=True)
        print(f"{name}: {(IMAGES / name).stat().st_size // 1000} kB")
