"""A library that a run has no use for stays unloaded: each costs 1 to 35 MB."""

import re
import sys

from tests.support.process import running_township
from tests.support.town import jpeg, spot

UNUSED = {
    *("linebot", "rich", "pygments", "jinja2", "pi_heif", "pyproj", "python_calamine", "segno"),
    *("fpdf", "fontTools", "odfdo", "lxml", "xlsxwriter"),
}


async def test_a_report_with_a_photo_on_telegram_loads_no_library_that_it_does_not_use(tmp_path):
    naming_each_import = [sys.executable, "-X", "importtime", "-m", "bot", "run"]
    async with running_township(tmp_path, 1, naming_each_import) as town:
        await town.chiefs[0].report("路樹", "榕樹倒在路上", spot(0), jpeg())
        await town.group.until(lambda: any(message.content for message in town.group.messages))

    loaded = set(re.findall(r"(?m)^import time:.*\| +(\w+)", town.log()))
    assert {"telegram", "PIL"} <= loaded
    assert not loaded & UNUSED
