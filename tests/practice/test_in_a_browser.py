"""A trainee who does only what the hints say, in a real browser."""

from playwright.async_api import expect

from tests.support.town import jpeg

WORDS = '那棵榕樹連樹根都翻起來了 <img src=x onerror="alert(1)"> <b>很大</b>'


class Trainee:
    def __init__(self, page):
        self.page = page
        self.field, self.group, self.office, self.crew = (
            page.locator(f"[data-phone={kind}]") for kind in ("field", "group", "office", "crew")
        )

    async def is_told(self, hint, phone):
        await expect(self.page.locator("#hint")).to_have_attribute("data-key", hint)
        await expect(phone).to_contain_class("wanted")

    async def follow(self, hint, phone):
        await self.is_told(hint, phone)
        await self.page.locator(".next").click()

    async def type_example(self, hint, phone):
        await self.is_told(hint, phone)
        await self.page.locator("#hint button").click()
        await self.send(phone)

    async def drop_pin(self):
        await self.follow("place", self.field)
        await self.page.get_by_role("button", name="文昌里").click()
        await expect(self.page.locator("#map-place")).to_contain_text("文昌里")
        await self.page.locator("#map-send").click()

    async def send(self, phone, text=None):
        if text:
            await phone.locator("textarea").fill(text)
        await phone.locator("textarea").press("Enter")


def latest(phone):
    return phone.locator(".chat:visible .bubble.bot").last


async def test_the_whole_story(address, page, tmp_path):
    await page.goto(address)
    trainee = Trainee(page)
    field, group, office, crew = trainee.field, trainee.group, trainee.office, trainee.crew

    await trainee.type_example("report", field)
    await trainee.drop_pin()
    (own_photo := tmp_path / "現場.jpg").write_bytes(jpeg())
    await field.locator(".attach").click()
    async with page.expect_file_chooser() as chooser:
        await page.locator("#own-file").click()
    await (await chooser.value).set_files(own_photo)
    await expect(latest(field)).to_contain_text("已收下 1 個照片")
    answers = await field.locator(".bubble.bot").count()
    await trainee.send(field, WORDS)
    await expect(field.locator(".bubble.bot")).to_have_count(answers + 1)
    await trainee.follow("send", field)

    card = group.locator(".bubble", has_text=WORDS)
    await expect(card).to_contain_text("文昌里")
    await card.locator("img").click()
    await expect(page.locator("#viewer img")).to_have_js_property("naturalWidth", 320)
    await page.keyboard.press("Escape")
    await trainee.follow("approve", group)
    await expect(group.locator(".popup")).to_contain_text("已核准")

    await page.reload()
    await trainee.follow("take", crew)
    await expect(card).to_contain_text("環保組處理中")
    await trainee.type_example("finish", crew)
    await trainee.is_told("offered", crew)
    await crew.locator(".attach").click()
    await page.locator("#scenes [value=cleared]").click()
    await expect(latest(crew)).to_contain_text("已收下 1 個照片")
    await expect(card).to_contain_text("環保組處理中")
    await trainee.follow("offered", crew)
    await expect(latest(field)).to_contain_text("已處理完畢")
    await trainee.follow("close", office)
    await expect(card).to_contain_text("已結案")

    await trainee.type_example("rescue", field)
    await expect(latest(field)).to_contain_text("推定")
    await trainee.type_example("presumed", field)
    await expect(latest(field)).to_contain_text("中華路20號")
    await trainee.follow("rescue_send", field)
    await expect(crew.locator("[data-part=rescuer] .badge")).to_have_text("1")
    await trainee.follow("confirm", office)
    await trainee.follow("rescue_take", crew)
    await expect(crew.locator("[data-part=rescuer] .badge")).to_be_hidden()

    await trainee.type_example("correct", field)
    await expect(latest(field)).to_contain_text("已轉告防救組")
    await trainee.type_example("unclear", field)
    await trainee.follow("judge", office)

    await trainee.follow("overdue", group)
    await expect(group.locator(".bubble", has_text="逾時一覽")).to_contain_text("防救組沒有新進度")

    await trainee.follow("storm", group)
    await trainee.is_told("watch", group)
    await expect(group).to_contain_text("巡查員 1 號")

    await page.locator("#restart").click()
    await page.locator("#restart-dialog .primary").click()
    await trainee.is_told("report", field)
    await expect(card).to_have_count(0)


async def test_an_event_is_opened_staffed_handed_over_and_closed(address, page):
    await page.goto(address)
    trainee = Trainee(page)
    office, crew = trainee.office, trainee.crew
    await page.locator("#course-event").click()

    await trainee.type_example("activate", office)
    for hint in ("hazard", "level"):
        await trainee.follow(hint, office)
    await trainee.type_example("name", office)
    for hint in ("activation_send", "acknowledge", "sign_in"):
        await trainee.follow(hint, office)
    await expect(trainee.group).to_contain_text("已報到 1")

    await trainee.type_example("due", office)
    for hint in ("due", "summary_send"):
        await trainee.follow(hint, office)
    await expect(trainee.group.locator(".bubble", has_text="災情圖").locator("img")).to_be_visible()

    await trainee.type_example("shelters", office)
    for hint in ("shelters", "which_shelter", "manager", "order_send"):
        await trainee.follow(hint, office)
    for hint in ("take_order", "shelter_ready", "count"):
        await trainee.follow(hint, crew)
    for hint in ("men", "women"):
        await trainee.type_example(hint, crew)
    await trainee.follow("count_send", crew)

    async with page.expect_popup() as opened:
        await page.locator("#board").click()
    board = await opened.value
    await board.get_by_role("button", name="開啟看板").click()
    await expect(board.locator("#shelters")).to_contain_text("27／120")

    await trainee.type_example("handover", office)
    for hint in ("taker", "handover_send", "take_over"):
        await trainee.follow(hint, office)
    await expect(trainee.group).to_contain_text("吳課員 已交班給 黃主秘")
    await trainee.type_example("deactivate", office)
    await trainee.follow("deactivate", office)
    await trainee.is_told("closed", trainee.group)
    await expect(page.locator("#steps .done")).to_have_count(6)
    await expect(board.locator("#event")).to_have_text("目前沒有開設")
