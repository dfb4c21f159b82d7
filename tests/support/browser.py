"""A real browser: the Chromium on PATH, driven by Playwright. Import `page` into a test module to use it."""

import shutil
from contextlib import asynccontextmanager

import pytest
from playwright.async_api import async_playwright, expect

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE_MS = 30_000  # only a failing test waits this long


@asynccontextmanager
async def browsing(width=1366, height=768, **options):
    """Yields a page. A script's error, or a request that leaves this computer, fails at the end."""
    faults = []

    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            faults.append(f"asked the network for {request.url}")

    expect.set_options(timeout=PATIENCE_MS)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=["--no-proxy-server"])
        try:
            context = await browser.new_context(viewport={"width": width, "height": height}, **options)
            tab = await context.new_page()
            tab.set_default_timeout(PATIENCE_MS)
            tab.on("pageerror", lambda error: faults.append(error.stack or error.message))
            tab.on("request", check)
            yield tab
        finally:
            await browser.close()
            assert not faults, faults


@pytest.fixture
async def page():
    if not CHROMIUM:
        pytest.skip("no chromium on PATH; install it (Debian: apt-get install chromium) to run this test")
    async with browsing(reduced_motion="reduce") as tab:
        yield tab
