"""A clerk goes from an empty folder to the pressed test card, with the real bot and a loopback platform."""

import asyncio
import os
import socket
from pathlib import Path

import pytest
from playwright.async_api import expect

from bot.clock import Clock
from bot.setup.server import opened
from bot.web.server import serving
from tests.support import line, telegram
from tests.support.browser import page  # noqa: F401
from tests.support.command import ROOT


@pytest.fixture
def bot_port(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    monkeypatch.setenv("EOCBOT_HTTP_PORT", str(port))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return port


class Clerk:
    def __init__(self, tab):
        self.tab = tab

    async def press(self, label, within="body"):
        await self.picture()
        await self.tab.locator(within).get_by_role("button", name=label, exact=True).first.click()

    async def sees(self, words, within="body"):
        await expect(self.tab.locator(within)).to_contain_text(words)

    async def opens(self, step):
        await self.tab.locator("nav").get_by_text(step).click()
        await self.sees(step, "h1")

    async def picture(self):
        if folder := os.environ.get("SCREENSHOTS"):
            await self.tab.screenshot(path=f"{folder}/{self.tab.url.rpartition('/')[2]}.png", full_page=True)

    async def begins(self, address, township="彰化縣北斗鎮"):
        await self.tab.goto(address)
        await self.tab.get_by_label("縣市與鄉鎮市區").fill(township)
        await self.press("開始設定")

    async def uploads(self, kind, file):
        await self.tab.locator(f"#{kind} [type=file]").set_input_files(file)
        await self.press("預覽", f"#{kind}")

    async def sees_it_through(self, platform, deliver):
        """The commander joins, sets the group, and presses the test card."""

        async def does(act, *arguments):
            act(phone.chat_id, *arguments)
            await deliver()

        await self.sees("指揮官與群組", "h1")
        await expect(self.tab.get_by_alt_text("QR Code")).to_be_visible()
        await self.picture()
        phone, group = platform.private_chat("鎮長"), platform.group_chat("應變中心")
        await does(platform.text, phone.chat_id, await self.tab.locator("code").inner_text())
        await self.sees("已加入", "#commander")
        await does(platform.text, group.chat_id, "/eoc")
        await self.sees("已設定", "#group")
        await self.opens("測試與檢查")
        await self.press("傳送測試卡")
        async with asyncio.timeout(30):
            while not (button := group.since().button("看得到圖片")):  # noqa: ASYNC110
                await asyncio.sleep(0.05)
        await does(platform.press, group.chat_id, button)
        await self.sees("訊息、圖片與按鈕都正常")
        return phone


async def test_on_telegram(page, bot_port, monkeypatch, tmp_path):  # noqa: F811
    clerk, platform = Clerk(page), telegram.Telegram(Clock())
    async with serving(platform.routes(), "127.0.0.1", 0) as port, opened(0) as address:
        monkeypatch.setenv("EOCBOT_TELEGRAM_API_URL", f"http://127.0.0.1:{port}")
        await clerk.begins(address)
        await page.get_by_role("textbox", name="國軍組").fill("")
        await clerk.press("儲存")
        await page.get_by_label("備份資料夾").fill(str(tmp_path / "usb"))
        await clerk.press("儲存")
        await clerk.sees("同一顆硬碟")

        await clerk.uploads("roster", {"name": "名冊.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2\n"})
        await clerk.sees("姓名", "[role=alert]")
        await clerk.uploads("roster", ROOT / "examples/roster.csv")
        await expect(page.locator("pre")).to_be_visible()
        await expect(page.locator("#roster h2 span")).to_have_count(0)
        await clerk.press("確認匯入")
        await clerk.sees("已有 9 筆")

        await clerk.opens("通訊軟體")
        for token, answer in (("4242:wrong", "不接受這組權杖"), (f" {telegram.TOKEN} ", "權杖有效")):
            assert not Path(".env").exists()
            await page.get_by_label("權杖").fill(token)
            await clerk.press("檢查並儲存")
            await clerk.sees(answer)
        await clerk.press("啟動機器人")
        phone = await clerk.sees_it_through(platform, lambda: asyncio.sleep(0))
        assert "範例鎮長" in phone, "the roster's commander, and not a second one"
        await clerk.press("開始檢查")
        await clerk.sees("防救組沒有人聯絡得到")
        await clerk.picture()
        await expect(page.locator("nav .done")).to_have_count(7)


async def test_on_line(page, bot_port, monkeypatch):  # noqa: F811
    clerk, platform = Clerk(page), line.Line(Clock())
    platform.webhook = ""

    async def pastes(secret, token):
        await clerk.opens("通訊軟體")
        await page.get_by_label("Channel secret").fill(secret)
        await page.get_by_label("Channel access token").fill(token)
        await clerk.press("檢查並儲存", "#line")

    async with (
        serving(platform.routes(), "127.0.0.1", 0) as port,
        platform.calling(f"http://127.0.0.1:{bot_port}"),
        opened(0) as address,
    ):
        monkeypatch.setenv("EOCBOT_LINE_API_URL", f"http://127.0.0.1:{port}")
        await clerk.begins(address)
        await pastes(line.TOKEN, line.SECRET)
        await clerk.sees("貼反了")
        await pastes("another-channels-secret", line.TOKEN)
        await page.get_by_label("公所的網址").fill(f"{line.PUBLIC_URL}/line/webhook")
        await clerk.press("儲存")
        await clerk.sees("網址已儲存")
        await clerk.press("啟動機器人")
        await clerk.press("連接並測試")
        await clerk.sees("Channel secret 不對")

        await pastes(line.SECRET, line.TOKEN)
        await clerk.press("重新啟動")
        await clerk.press("連接並測試")
        await clerk.sees("實際呼叫 webhook 成功")
        assert platform.webhook == f"{line.PUBLIC_URL}/line/webhook"
        assert platform.default_menu
        assert len(platform.menus) == 1
        await clerk.sees_it_through(platform, lambda: platform.deliver(None))

        page.on("dialog", lambda question: question.accept())
        await clerk.press("停止")
        await clerk.sees("機器人沒有在執行")
