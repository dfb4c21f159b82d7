"""What a message does in a conversation."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.reading.reports.remarks import read_remarks

EXAMPLES = {
    "confirms": (["好", "確定", "好的，謝謝", "OK", "麻煩送出"], ["好像有人", "確定有人受困"]),
    "withdraws": (["取消", "不用了謝謝", "報錯了"], ["不用帶抽水機"]),
    "takes": (["收到", "收到，馬上過去", "收到👍"], ["收到民眾通報", "沒收到"]),
    "asks_status": (
        ["送出了嗎", "有收到嗎？", "消防隊到了沒", "什麼時候會來", "怎麼還沒來"],
        ["水淹到沒有路"],
    ),
    "freed": (["人已經救出來了", "都平安", "自己出來了"], ["還沒救出來", "救出來了沒"]),
    "real": (["這不是演習", "是真實災情"], ["演習狀況一"]),
    "arrived": (["已到場", "我們到了"], ["還沒到現場"]),
    "needs_support": (["樹太大 需要吊車支援", "請加派人力"], ["不需要支援"]),
    "waits_for_wind": (["風停後處理", "等風小再去"], ["風很大"]),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_and_near_misses(name):
    examples, near_misses = EXAMPLES[name]
    assert [text for text in examples + near_misses if getattr(read_remarks(text), name)] == examples


@given(st.text(max_size=30))
def test_nothing_that_tells_of_trapped_people_is_a_mere_yes(text):
    remarks = read_remarks(f"{text}受困")
    assert not any([remarks.confirms, remarks.takes, remarks.withdraws])
