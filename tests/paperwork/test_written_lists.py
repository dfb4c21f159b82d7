"""Lists typed in one box get a line for each item."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.paperwork.written_lists import equipment_in, names_in

THREE = [("抽水機", "2台"), ("挖土機", "1部"), ("鏈鋸", "3支")]


@pytest.mark.parametrize("between", ["、", "，", ",", ", ", "；", "\n", " ", "及", "和"])
def test_equipment_is_parted_however_it_is_listed(between):
    assert equipment_in(between.join(name + count for name, count in THREE)) == THREE


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("抽水機 2\n3.5噸卡車x1台", [("抽水機", "2"), ("3.5噸卡車", "1台")]),
        ("沙包1,000個、發電機", [("沙包", "1,000個"), ("發電機", "")]),
        ("兩台抽水機、鏈鋸三支。", [("抽水機", "兩台"), ("鏈鋸", "三支")]),
        ("2台抽水機 1部挖土機", [("抽水機", "2台"), ("挖土機", "1部")]),
        ("12吋抽水機2台（1台故障、待修）", [("12吋抽水機（1台故障、待修）", "2台")]),
        ("鏈鋸十二支", [("鏈鋸", "十二支")]),
        ("抽水機2 挖土機1", [("抽水機", "2"), ("挖土機", "1")]),
        ("pumps 2, chainsaws x 3", [("pumps", "2"), ("chainsaws", "3")]),
    ],
)
def test_each_item_keeps_its_own_quantity(text, items):
    assert equipment_in(text) == items


@given(st.text("抽水機台部2十、，（） \n", max_size=30))
def test_no_word_of_a_list_is_lost(text):
    printed = "".join(name + count for name, count in equipment_in(text))
    assert all(printed.count(each) == text.count(each) for each in "抽水機台部2十")


@pytest.mark.parametrize(
    ("text", "expected", "names"),
    [
        ("王小美（女兒）、王大同(父)", 2, ["王小美", "王大同"]),
        ("王小美 王大同", 2, ["王小美", "王大同"]),
        ("女兒 王小美", 1, ["女兒 王小美"]),
        ("Siti Aminah", 2, ["Siti Aminah"]),
    ],
)
def test_a_family_is_parted_into_names(text, expected, names):
    assert names_in(text, expected) == names
