"""EMIC's list as it is really written, and our cases in its categories."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.emic.entering import sub_type
from bot.problem import Problem
from bot.reading.feeds.emic import read_emic_feed
from tests.support.alerts import ERROR_PAGE
from tests.support.emic import listing, number, row
from tests.support.town import START


def read(*rows):
    return read_emic_feed(listing(*rows))


@pytest.mark.parametrize("hours", [0, 3, 13, 15])
def test_times_on_either_side_of_noon_and_midnight(hours):
    at = START + timedelta(hours=hours)
    assert read(row(1, "中華路1號", at=at))[0].reported_at == at


@given(
    *[st.lists(st.sampled_from(["中華路", "2人受困", "\t", "\n", '"', "火災"]), max_size=6).map("".join)] * 2
)
def test_tabs_and_line_breaks_in_the_text_shift_nothing(place, words):
    place, words = f"甲{place}乙".replace("\t火災", "\t"), f"丙{words}丁"
    odd, after = read(row(1, place, words, kind="路樹災情", trapped=3), row(2, "復興路2號"))
    assert (odd.main_type, odd.status, odd.trapped, after.number) == ("路樹災情", "待處理", 3, number(2))
    assert (odd.place[0], odd.place[-1], odd.words[0], odd.words[-1]) == tuple("甲乙丙丁")


@given(st.integers(16, 120))
def test_a_row_cut_short_is_still_a_row(length):
    assert read(row(2, "復興路2號"), row(1, "中華路1號", "2人受困")[:length])[1].number == number(1)


def test_a_row_that_lacks_columns_keeps_its_words():
    [short] = read(f"{number(1)}\t昨天\t彰化縣\t北斗鎮\t中華路1號\t2人受困\t處理中")
    assert (short.place, short.words, short.status) == ("中華路1號", "2人受困", "處理中")


def test_points_may_be_swapped_listed_missing_or_shared():
    points = [
        "120.52,23.87",
        "23.86,120.53",
        "120.51,23.85 120.6,23.9",
        ",",
        "0,0",
        "121.0,24.0",
        "121.0,24.0",
    ]
    found = read(*(row(n, f"中華路{n}號", point=point) for n, point in enumerate(points)))
    assert [each.point for each in found] == [(23.87, 120.52), (23.86, 120.53), (23.85, 120.51), *[None] * 4]


@pytest.mark.parametrize("words", ["測試", "（演練）2人受困", "ＴＥＳＴ", "經查為誤報", "防汛演習"])
def test_what_marks_a_row_as_unreal(words):
    assert read(row(1, "中華路1號", words))[0].is_unreal


@pytest.mark.parametrize(
    "words",
    [
        "非演練，2人受困",
        "這不是測試",
        "車輛測試中心前淹水",
        "latest 樹倒",
        "抽水機測試時有人被捲入",
        "疑似誤報",
    ],
)
def test_what_does_not(words):
    assert not read(row(1, "中華路1號", words))[0].is_unreal


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp950"])
def test_other_encodings_read_alike(encoding):
    content = listing(row(1, "中華路1號", "淹水", trapped=2))
    padded = content.decode().replace("淹水", "淹水\0")
    assert read_emic_feed(padded.encode(encoding)) == read_emic_feed(content)


@pytest.mark.parametrize(
    "page", [ERROR_PAGE, b"", b'{"error": 1}', b"Error\nTry again later", listing(f"{number(1)}\t1\t2\t3")]
)
def test_an_error_page_is_no_empty_list(page):
    with pytest.raises(Problem, match="not_the_feed"):
        read_emic_feed(page)
    assert read() == []


@pytest.mark.parametrize(
    ("main_type", "words", "expected"),
    [
        ("路樹災情", "榕樹倒在路上", "路樹倒塌"),
        ("積淹水災情", "中山路地下道淹水", "地下道淹水"),
        ("民生、基礎設施災情", "電線桿倒了，整排停電", "電線（桿）毀損"),
        ("建物毀損", "窗戶破了", "其他"),
    ],
)
def test_sub_types(main_type, words, expected):
    assert sub_type(main_type, words) == expected
