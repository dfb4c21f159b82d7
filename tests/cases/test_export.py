"""`eocbot export cases`, beside a running bot."""

import csv
import io
import json
from pathlib import Path

from tests.support.command import eocbot, exported
from tests.support.town import QIXING, jpeg


async def test_cases_export_as_json_csv_and_geojson(telegram_town):
    town = telegram_town
    await town.approve(await town.chief.report(words='=HYPERLINK("x"),\n路樹倒了', photo=jpeg(1)))
    await town.cleaner.fill("接案", "完成")
    await town.cleaner.show(jpeg(2))
    await town.cleaner.press("送出")
    await town.chief.say("/report")
    await town.chief.fill("淹水", "中山路100號", "到膝蓋", "送出")

    tree, flood = exported(town)
    assert [Path(photo).is_absolute() and Path(photo).is_file() for photo in tree["photos"]] == [True, True]
    assert tree["reported_at"].startswith("2026-08-10T09:00:")
    assert tree["reported_at"].endswith("+08:00")
    expected = {
        "number": "115-0001",
        "category": "tree",
        "emic_type": "路樹災情",
        "status": "done",
        "life_at_risk": False,
        "description": '=HYPERLINK("x"),\n路樹倒了',
        "village": "七星里",
        "latitude": QIXING[0],
        "longitude": QIXING[1],
        "reporter": "陳里長",
        "unit": "環保組",
    }
    assert tree.items() >= expected.items()
    assert (flood["depth_cm"], flood["people"], flood["unit"], flood["latitude"]) == (50, None, None, None)

    sheet = eocbot(town.folder.root, "export", "cases", "--format", "csv")
    assert sheet.startswith("\ufeff")
    rows = list(csv.DictReader(io.StringIO(sheet[1:], newline="")))
    assert [row["number"] for row in rows] == ["115-0001", "115-0002"]
    assert rows[0]["description"] == "'" + tree["description"]

    features = json.loads(eocbot(town.folder.root, "export", "cases", "--format", "geojson"))["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": [*QIXING[::-1]]},
        None,
    ]
    assert features[0]["properties"] == tree
