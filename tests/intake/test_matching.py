"""Whether a message is about the sender's last incident, as a table."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bot.eoc.intake.matching import Earlier, Relation, Told, may_be_one, relation
from bot.reading.places.addresses import address_key
from bot.reading.reports.remarks import read_remarks
from bot.reading.reports.sentence import Reader
from tests.support.town import QIXING, START, spot

SAME, UNSURE, NEW = Relation
READER = Reader(["七星里", "光復里"], {}, "彰化縣", "北斗鎮")
DRAFT = Earlier(gap=timedelta(), described=True)
TREE = replace(DRAFT, category="tree", address="中山路12號")
FLOOD = replace(TREE, category="flood")
RESCUE = replace(DRAFT, category="trapped", rescue=True, address="中華路20號")
SENT = {"filed": True, "sent": True}
SENT_TREE, SENT_RESCUE = replace(TREE, **SENT), replace(RESCUE, **SENT)
PLACELESS, AT_A_SCHOOL = replace(RESCUE, address=""), replace(RESCUE, address="北斗國中後面")
PINNED = replace(RESCUE, address="", position=QIXING, pinned=True)
FINISHED = replace(SENT_RESCUE, ended=True)


@pytest.mark.parametrize(
    ("earlier", "minutes", "message", "expected"),
    [
        # Words that tell of nothing new
        (SENT_RESCUE, 1, "前門進不去 要從後面巷子", SAME),
        (SENT_RESCUE, 90, "人已經救出來了", SAME),
        (SENT_RESCUE, 20, "受困的那兩個消防隊到了沒", SAME),
        (SENT_RESCUE, 5, "打錯了 是中華路200號才對", SAME),
        (SENT_TREE, 600, "處理好了嗎", SAME),
        (SENT_TREE, 5, "請問沙包要去哪裡領", NEW),
        (SENT_TREE, 60, "這邊很嚴重", UNSURE),
        (SENT_TREE, 5, "", SAME),  # a photo
        (SENT_TREE, 240, "", NEW),
        # Another address
        (RESCUE, 0, "光復路88號有3人受困", NEW),
        (TREE, 0, "中山路112號路樹倒了", NEW),
        (TREE, 0, "中山路12號樹下有人受困", SAME),
        (SENT_RESCUE, 1, "光復路88號", UNSURE),
        (AT_A_SCHOOL, 0, "奠安宮旁邊阿嬤困在家裡", UNSURE),
        (AT_A_SCHOOL, 1, "中山路12號", SAME),
        (PLACELESS, 10, "中華路20號", SAME),
        (PLACELESS, 0, "光復路88號路樹倒了", UNSURE),
        (PLACELESS, 120, "光復路88號路樹倒了", NEW),
        (replace(TREE, address=""), 0, "中華路20號2人受困", UNSURE),
        (replace(TREE, address="中山路"), 5, "中山路200號路樹倒了", UNSURE),
        # Danger with no place
        (RESCUE, 0, "阿嬤受困在二樓", SAME),
        (SENT_RESCUE, 5, "水越來越高 阿嬤困在裡面", SAME),
        (SENT_RESCUE, 1, "又有一個阿伯掉到大排裡面", UNSURE),
        (SENT_RESCUE, 10, "有一個阿伯被水沖走", UNSURE),
        (SENT_RESCUE, 60, "阿嬤困在家裡", UNSURE),
        (SENT_RESCUE, 4, "還有一個小孩也在裡面", SAME),
        (SENT_RESCUE, 20, "阿財被樹壓到了", UNSURE),
        (FLOOD, 20, "裡面有老人受困", SAME),
        (TREE, 5, "阿嬤困在家裡", UNSURE),
        (SENT_TREE, 0, "有2人受困", UNSURE),
        (FINISHED, 20, "你們救的是隔壁 20號的阿嬤還在二樓等", SAME),
        (FINISHED, 20, "有一個阿伯被水沖走", UNSURE),
        (FINISHED, 90, "你們漏掉一個 他還在樓上", SAME),
        (TREE, 0, "阿嬤困在家裡出不來", UNSURE),
        (FLOOD, 0, "有2人受困", SAME),
        (FLOOD, 0, "有人掉到大排裡", UNSURE),
        (SENT_RESCUE, 2, "對面那戶阿公也出不來", UNSURE),
        (SENT_RESCUE, 2, "廟後面那邊也有一個被壓到", UNSURE),
        (replace(TREE, category=None), 4, "有人困在裡面", SAME),
        # The next tree on a patrol
        (SENT_TREE, 1, "路樹倒了", UNSURE),
        (TREE, 5, "路樹倒了", UNSURE),
        (TREE, 5, "招牌掉下來了", NEW),
        # Pins
        (SENT_RESCUE, 5, QIXING, SAME),
        (SENT_RESCUE, 20, QIXING, UNSURE),
        (PLACELESS, 150, QIXING, SAME),
        (replace(PINNED, just_pinned=True), 0, spot(0), SAME),
        (replace(PINNED, **SENT), 1, spot(0), UNSURE),
        (replace(PINNED, **SENT), 60, spot(0), NEW),
        (FINISHED, 1, QIXING, NEW),
    ],
)
def test_relation(earlier, minutes, message, expected):
    text, pin = ("", message) if isinstance(message, tuple) else (message, None)
    reading = READER.read(text, START)
    address = reading.address and (address_key(reading.address, []) or reading.address)
    told = Told(reading, read_remarks(text), address or "", pin, text)
    assert relation(replace(earlier, gap=timedelta(minutes=minutes)), told) is expected


def test_one_address_within_another():
    assert may_be_one("中山路", "中山路12號")
    assert may_be_one("12號", "中山路12號")
    assert not may_be_one("12號", "中山路112號")
    assert not may_be_one("", "中山路")
