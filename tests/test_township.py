"""Setting a township up, and being told what is wrong with its settings."""

import json
import shutil
from pathlib import Path

import pytest

from bot.problem import Problem
from bot.township.atlas import area_of, official_name, townships
from bot.township.loading import load_township, write_settings
from locales import wording
from storage.categories import Category
from storage.folder import DataFolder
from tests.support.command import eocbot
from tests.support.town import QIXING, edit_settings


@pytest.fixture
def folder(tmp_path):
    write_settings(folder := DataFolder(tmp_path / "data"), "彰化縣北斗鎮")
    return folder


def complaint(action, *arguments):
    with pytest.raises(Problem) as raised:
        action(*arguments)
    return raised.value.worded(wording("zh-TW"))


def test_every_township_is_known_in_either_spelling_with_its_villages():
    assert len(townships()) == 368
    assert all(official_name(name.replace("臺", "台")) == name for name in townships())
    sizes = {name: len(area_of(name).villages) for name in townships()}
    assert sum(sizes.values()) == 7701
    assert [sizes[name] for name in ("澎湖縣白沙鄉", "雲林縣西螺鎮", "臺中市北屯區")] == [15, 27, 42]


def test_a_name_that_is_not_one_township_gets_suggestions():
    assert official_name(" 北斗鎮 ") == "彰化縣北斗鎮"
    assert "基隆市中正區" in complaint(official_name, "中正區")
    assert "彰化縣北斗鎮" in complaint(official_name, "彰化縣北斗鄉")
    assert "找不到" in complaint(official_name, "Atlantis")


def test_the_defaults_are_the_same_in_both_languages(folder, tmp_path):
    write_settings(english := DataFolder(tmp_path / "english"), "彰化縣北斗鎮", "en")
    township = load_township(folder)
    assert load_township(english).config.model_copy(update={"language": "zh-TW"}) == township.config
    assert len(township.config.units) == 15
    routed = [township.unit_for(Category(kind)) for kind in ("tree", "signboard", "flood", "trapped")]
    assert routed == ["環保組", "環保組", "工務組", "防救組"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('tree = "環保組"', 'tree = "環保隊"', "routing.tree：units 裡沒有「環保隊」，是不是「環保組」"),
        ('tree = "環保組"', 'trees = "環保組"', "routing.trees"),
        ('trapped = "防救組"', "", "routing.trapped"),
        ("take_minutes = 10", "take_minutes = 0", "deadlines.take_minutes"),
        ("take_minutes = 10", 'take_minutes = "十"', "deadlines.take_minutes"),
        ("take_minutes = 10", "take_minute = 10", "deadlines.take_minute：沒有這個設定"),
        ("take_minutes = 10", "take_minutes = 十", "take_minutes"),
        ('language = "zh-TW"', 'language = "ja"', "language"),
        ("Asia/Taipei", "Taipei", "timezone"),
        ("彰化縣北斗鎮", "北斗鄉", "township"),
        ("# flood = [", "floods = [", "vocabulary.floods"),
        ("# boundaries =", "boundaries =", "boundaries"),
    ],
)
def test_a_mistake_is_reported_with_its_key(folder, old, new, named):
    edit_settings(folder, old, new)
    assert named in complaint(load_township, folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp950"])
def test_settings_saved_by_notepad_read_the_same(folder, encoding):
    before = load_township(folder).config
    written = folder.settings.read_text("utf-8").replace("\n", "\r\n")
    folder.settings.write_bytes(written.encode(encoding, errors="replace"))
    assert load_township(folder).config == before


def test_newer_boundaries_replace_the_packaged_ones(folder):
    latitude, longitude = QIXING
    ring = [
        [longitude + dx / 100, latitude + dy / 100]
        for dx, dy in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ]
    features = [
        {
            "properties": {"TOWNNAME": town, "VILLNAME": name},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for town, name in [("田中鎮", "別處里"), ("北斗鎮", "新設里")]
    ]
    (folder.root / "villages.geojson").write_text(json.dumps({"features": features}))
    edit_settings(folder, "# boundaries =", "boundaries =")

    area = load_township(folder).area
    assert (area.village_names, area.village_at(*QIXING), area.village_at(25, 121)) == (
        ["新設里"],
        "新設里",
        None,
    )


@pytest.mark.parametrize(
    "example", sorted((Path(__file__).parents[1] / "examples").glob("*.toml")), ids=lambda p: p.stem
)
def test_the_example_settings_load(folder, example):
    shutil.copy(example, folder.settings)
    township = load_township(folder)
    assert {township.unit_for(category) for category in Category} <= set(township.config.units)


def test_init_prints_the_first_commanders_code_and_never_overwrites(tmp_path):
    assert "eocbot init" in eocbot(tmp_path, "roster", "list", fails=True)
    code = eocbot(tmp_path, "init", "台中市北屯區")
    assert eocbot(tmp_path, "roster", "invite") == code
    assert "已經存在" in eocbot(tmp_path, "init", "彰化縣北斗鎮", fails=True)
    assert load_township(DataFolder(tmp_path)).name == "臺中市北屯區"
    assert "EOCBOT_TELEGRAM_TOKEN" in eocbot(tmp_path, "run", fails=True)
    assert "EOCBOT_HTTP_PORT" in eocbot(tmp_path, "run", fails=True, http_port="eighty")
