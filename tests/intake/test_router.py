"""Where each message goes, given what its sender has open. docs/intake.md is this table in words."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bot.eoc.intake.places import where
from bot.eoc.intake.router import route
from bot.eoc.intake.situation import Awaited, Begun, Known, Open, OpenForm, Setting, Told, Writer
from bot.township.loading import load_township, write_settings
from storage.categories import Category
from storage.folder import DataFolder
from storage.tellings import Spot
from tests.support.town import QIXING, START

PIN = Spot(latitude=QIXING[0], longitude=QIXING[1])


def case(number, address, kind, minutes=1, **more):
    """One that the sender reported so long ago. A rescue, if its kind is trapped."""
    return {
        "case_id": number,
        "spot": Spot(address=address) if address else None,
        "category": Category(kind),
        "gap": timedelta(minutes=minutes),
        "is_at_hand": minutes <= 10,
        "rescue": kind == "trapped",
        "in_danger": kind == "trapped",
        "told": True,
    } | more


def telling(address, kind, minutes=1, **more):
    return case(None, address, kind, minutes, telling_id=9, rescue=False) | more


def held(number, address, kind, **more):
    return case(number, address, kind, told=False, held=True) | more


def others(number, address, kind):
    return case(number, address, kind, minutes=10**6, told=False)


TREE, FLOOD = case(1, "中山路二段150號", "tree"), case(2, "地政路70號", "flood")
RESCUE, SECOND_RESCUE = case(3, "中華路80號", "trapped"), case(4, "文昌路21號", "trapped")
DESK, GROUP = {"role": Writer.DESK}, {"setting": Setting.GROUP}

# The message, what is open, and where it goes: the destination, the cases, and how sure that is.
TABLE = [
    ("早安", {}, "small_talk"),
    ("中華路20號樹倒了", {}, "new"),
    ("平安", {"awaited": Awaited.VILLAGE_ROUND}, "answer"),
    ("收到", {"awaited": Awaited.CALLOUT, "cases": [held(1, "中華路1號", "tree", untaken=True)]}, "answer"),
    (
        "收到",
        {"awaited": Awaited.CALLOUT, "cases": [held(3, "中華路1號", "trapped", untaken=True)]},
        "case 3 only",
    ),
    # A quote or a number
    ("不用來了", {"named": RESCUE, "cases": [SECOND_RESCUE, RESCUE]}, "case 3 certain"),
    ("光復路9號也有人受困", {"named": RESCUE}, "new"),
    ("打錯了 是光復路9號", {"named": RESCUE}, "case 3 certain"),
    # An open form
    ("已經鋸好", {"form": OpenForm(case_id=1)}, "form"),
    ("復興路5號淹水到膝蓋", {"form": OpenForm(case_id=1), "cases": [TREE]}, "new"),
    ("復興路5號淹水到膝蓋", {"form": OpenForm(asks_for_words=True)}, "form"),
    (PIN, {"form": OpenForm(), "told_of": [telling("", "trapped")]}, "telling"),
    # A telling under way
    ("有壓到人", {"telling": telling("中山路200號", "tree")}, "telling"),
    ("在230號對面", {"telling": telling("神農路", "tree")}, "telling"),
    ("光復路9號招牌掉了", {"telling": telling("中山路200號", "tree")}, "new"),
    ("光復路9號", {"telling": telling("中山路200號", "tree")}, "new"),
    ("鑰匙在光復路9號", {"telling": telling("中山路200號", "trapped")}, "telling"),
    ("另外也有一棵樹倒了", {"telling": telling("中山路200號", "tree")}, "new presumed"),
    ("中山路200號停電", {"telling": telling("中山路200號", "tree"), "begun": Begun.CALL}, "new"),
    ("光復路9號", {"telling": telling("", "trapped", 40)}, "telling"),
    # Their cases
    ("水到腰了", {"cases": [FLOOD]}, "case 2 only"),
    ("拜託快一點", {"cases": [SECOND_RESCUE, RESCUE]}, "which 4 3"),
    ("中華路那件其實是4個人", {"cases": [SECOND_RESCUE, RESCUE]}, "case 3 picked"),
    ("第一件的人自己出來了", {"cases": [SECOND_RESCUE, RESCUE]}, "case 3 picked"),
    ("有人被壓住了", {"cases": [TREE]}, "case 1 only"),
    ("那棵樹下面有人被壓住了", {"cases": [FLOOD, TREE]}, "new presumed 1"),
    ("有人掉進大排了", {"cases": [case(1, "中山路150號", "tree", 20)]}, "new hint 1"),
    ("102號也有2人受困", {"cases": [RESCUE]}, "new presumed 3"),
    ("沙包要去哪裡領", {"cases": [TREE]}, "new"),
    ("那邊又來了很嚴重", {"cases": [TREE | {"ended": True}]}, "new presumed 1"),
    ("中華路80號還有人受困", {"cases": [others(3, "中華路80號", "trapped")]}, "case 3 only"),
    ("中華路180號有人受困", {"cases": [others(3, "中華路80號", "trapped")]}, "new"),
    # A crew
    ("午餐弄好了", {"cases": [held(1, "中華路1號", "tree")]}, "case 1 only"),
    (
        "招牌處理好了",
        {"cases": [held(1, "中華路1號", "tree"), held(2, "宮前街2號", "signboard")]},
        "case 2 picked",
    ),
    ("油加好了", {"cases": [held(1, "中華路1號", "tree"), held(2, "宮前街2號", "tree")]}, "which 1 2"),
    ("光復路66號也有樹倒", {"cases": [held(1, "中華路1號", "tree")]}, "new"),
    # The desk
    ("二號艇在哪裡", DESK | {"cases": [RESCUE]}, "new"),
    ("中山路二段的樹優先處理", DESK | {"cases": [others(1, "中山路二段150號", "tree")]}, "case 1 picked"),
    # A group
    ("今天晚餐吃火鍋", GROUP | {"cases": [RESCUE]}, "new presumed 3"),
    ("中華路那件講錯了 是86號", GROUP | {"cases": [others(3, "中華路80號", "trapped")]}, "case 3 picked"),
]


@pytest.fixture(scope="module")
def township(tmp_path_factory):
    write_settings(folder := DataFolder(tmp_path_factory.mktemp("router")), "彰化縣北斗鎮", "zh-TW")
    return load_township(folder)


@pytest.mark.parametrize(("message", "has_open", "expected"), TABLE)
def test_where_it_goes(township, message, has_open, expected):
    def known(facts):
        return Known(**facts, where=where(facts["spot"], township))

    parts = {key: known(each) if isinstance(each, dict) else each for key, each in has_open.items()}
    parts |= {key: tuple(map(known, each)) for key, each in has_open.items() if isinstance(each, list)}
    text, pin = ("", message) if message is PIN else (message, None)
    told = Told.of(text, township, START, pin, begun=parts.pop("begun", None))
    open_ = Open(**parts)
    if open_.telling:
        open_ = replace(open_, told_of=(open_.telling,))

    found = route(told, open_)
    numbers = [str(each.case_id) for each in found.about if each.case_id]
    if found.to.name == "NEW":
        is_placed = "presumed" in expected or "hint" in expected or found.presumed
        how = ["presumed" if found.presumed else "hint", *numbers] if is_placed and found.about else []
    else:
        how = [*numbers, *filter(None, [found.tie])]
    assert " ".join([found.to.name.lower(), *how]) == expected, found.reason
