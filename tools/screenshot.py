"""Remakes docs/images/practice-room.png by playing the practice room. Needs Chromium and CJK fonts.

python tools/screenshot.py
"""

import asyncio
import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.async_api import Page, async_playwright

from bot.demo.hosting import host

TARGET = Path(__file__).parents[1] / "docs/images/practice-room.png"


async def follow(page: Page, hint: str) -> None:
    """Presses what that hint points at."""
    await page.locator(f"body:has(#hint[data-key={hint}]) .next").click()


async def drop_pin(page: Page, village: str) -> None:
    await follow(page, "place")
    await page.get_by_role("button", name=village).press("Enter")
    await page.locator("#map-send").click()


async def play(page: Page) -> None:
    """A fallen tree, up to the moment when the crew has its work order."""
    field = page.locator("[data-phone=field]")
    await follow(page, "report")
    await follow(page, "kind")
    await drop_pin(page, "光復里")
    await field.get_by_role("button", name="完全不通").click()
    await field.get_by_role("button", name="沒有碰到").click()
    await field.get_by_role("button", name="拍照").click()
    await page.locator("#scenes [value=tree]").click()
    await field.get_by_text("請用一句話").wait_for()
    await field.locator("textarea").fill("廟口的大榕樹倒在路中間")
    await field.locator("textarea").press("Enter")
    await field.get_by_text("內容沒問題").wait_for()
    await follow(page, "send")
    await follow(page, "approve")
    office = page.locator("[data-phone=office] textarea")
    await office.fill("現況")
    await office.press("Enter")
    await office.blur()
    await page.get_by_text("案件共").wait_for()
    await page.locator("[data-phone=group] .popup").wait_for(state="hidden")
    await page.mouse.move(0, 0)


async def capture() -> bytes:
    address: asyncio.Future[str] = asyncio.get_running_loop().create_future()
    room = asyncio.create_task(host("彰化縣北斗鎮", "zh-TW", 0, address.set_result))
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-lcd-text"]
        )
        page = await browser.new_page(viewport={"width": 1600, "height": 900}, reduced_motion="reduce")
        await page.goto(await address)
        await play(page)
        picture = await page.screenshot()
    room.cancel()
    await asyncio.wait([room])
    return picture


if __name__ == "__main__":
    with Image.open(io.BytesIO(asyncio.run(capture()))) as image:
        coarser = image.point(lambda level: round(level / 3) * 3)  # invisibly so, and it packs smaller
        coarser.save(TARGET, optimize=True)
    print(f"{TARGET}: {TARGET.stat().st_size // 1000} kB")
