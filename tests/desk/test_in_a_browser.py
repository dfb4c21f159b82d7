"""The desk in a real browser."""

from playwright.async_api import expect


async def test_a_clerk_works_with_the_keyboard_alone_while_others_change_things(office, page):
    town, keys, other = office.town, page.keyboard, await office.sign_in(office.town.deputy)
    await other.post("team", name="一號艇")
    await office.open_in(page, town.duty)
    line, rows = page.get_by_label("通報內容"), page.locator("#cases tbody tr")

    await keys.insert_text("中華路5號 樹倒 <img src=x>")
    await keys.press("F4")
    await keys.insert_text("中山路12號 淹水 2人受困 林先生 0900000123")
    await page.reload()
    await expect(page.locator("#facts [name=address]")).to_have_value("中山路12號")
    await keys.press("Enter")
    await expect(line).to_have_value("")
    await keys.press("F4")
    await keys.press("Enter")
    await expect(rows).to_contain_text(["中山路12號", "<img src=x>"])

    await expect(line).to_have_value("")
    await keys.insert_text("中山路12號 有3人受困")
    await keys.press("Enter")
    await expect(page.get_by_role("button", name="補到 115-0001")).to_be_focused()
    await keys.press("Enter")
    await expect(rows.first.locator(".people")).to_have_text("3")

    for key in ("F8", "3"):  # a house number, typed with the focus left in the table
        await keys.press(key)
    await expect(line).to_have_value("3")
    for key in ("Backspace", "F8", "Alt+3"):
        await keys.press(key)
    await expect(rows.first).to_contain_text("可等待")
    for key in ("Alt+t", "1"):
        await keys.press(key)
    await expect(rows.first).to_contain_text("一號艇")

    await keys.press("Alt+n")
    await keys.insert_text("已上二樓")
    await other.act("critical", 1)
    await expect(rows.first).to_contain_text("危急")
    await keys.press("Enter")
    await expect(page.locator("dialog")).to_contain_text("黃主秘")
    await keys.press("Enter")
    await expect(page.locator("dialog")).to_be_hidden()
    await keys.press("Enter")
    await expect(page.locator("#details")).to_contain_text("已上二樓")

    await rows.first.locator(".number").hover()
    await town.chief.say("光復路3號有2人受困")
    await town.chief.press("送出")
    await expect(page.locator("#alarm")).to_contain_text("光復路3號")
    await expect(rows.first).to_contain_text("中山路12號")  # it stays under the pointer
    await page.mouse.move(0, 0)
    await expect(rows.first).to_contain_text("光復路3號")
    await keys.press("F9")
    await expect(page.locator("#alarm")).to_be_hidden()

    await office.stop()
    await expect(page.locator("#offline")).to_be_visible()
    await office.start()
    await expect(page.locator("#offline")).to_be_hidden()


async def test_rows_from_paper_are_previewed_and_a_case_is_placed_on_the_map(office, page):
    await office.open_in(page, office.town.duty)
    await page.get_by_role("button", name="補登").click()
    await page.locator("#pasted").fill("08:10 中華路5號 樹倒\n08:20 中華路5號 樹倒 擋住車道")
    await page.get_by_role("button", name="預覽").click()
    await page.get_by_role("button", name="補登 2 件").click()
    await page.get_by_role("button", name="補到 115-0001").click()
    await expect(page.locator("#previewed")).to_contain_text("已補到 115-0001")

    await page.get_by_role("button", name="案件", exact=True).click()
    await page.locator("#cases td.number").click()
    await page.get_by_role("button", name="在地圖上定位").click()
    await expect(page.locator("#map-hint")).to_contain_text("115-0001")
    await page.locator("canvas").click()
    await page.get_by_role("button", name="送出").click()
    await expect(page.locator("dialog")).to_be_hidden()
    (case,) = await office.town.cases()
    assert (case.position_source, case.address) == ("pin", "中華路5號")
