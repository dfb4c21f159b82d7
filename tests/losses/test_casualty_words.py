"""Words that tell of a death or a serious injury, and words that only look so."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.reading.reports.casualty_words import mentions


@pytest.mark.parametrize(
    ("words", "dead", "hurt"),
    [
        ("七星里中華路10號有2人死亡", 2, 0),
        ("中華路10號 死亡", 1, 0),
        ("車禍1死3重傷", 1, 3),
        ("死亡2人 重傷1人", 2, 1),
        ("1人死亡2人重傷3人輕傷", 1, 2),
        ("三人受困一人死亡", 1, 0),
        ("死亡：0 重傷：２", 0, 2),
        ("兩名工人被壓死", 2, 0),
        ("阿伯已經沒有呼吸了", 1, 0),
        ("大排發現一具遺體", 1, 0),
        ("養雞場老闆觸電身亡", 1, 0),
        ("菜園裡發現遺體", 1, 0),
        ("路樹倒下壓死騎士", 1, 0),
        ("騎士被路樹壓死", 1, 0),
        ("樹壓死2個人", 2, 0),
        ("搶救無效 死亡人數增至3人", 3, 0),
        ("死了300隻雞 豬也被壓死", 0, 0),
        ("阿嬤叫不醒", 0, 1),
        ("Two people died and one is badly hurt", 2, 1),
        ("無人死亡", 0, 0),
        ("2位受困二樓 無生命危險", 0, 0),
        ("沒有人受傷或死亡", 0, 0),
        ("是否有人死亡：否", 0, 0),
        ("雞舍淹水 3000隻雞死亡", 0, 0),
        ("路上有狗的屍體", 0, 0),
        ("水溝塞死了 嚇死人", 0, 0),
        ("再不處理會出人命", 0, 0),
        ("差點壓死人", 0, 0),
        ("行道樹已經死亡", 0, 0),
        ("a dead end street is flooded", 0, 0),
    ],
)
def test_what_the_words_tell_of(words, dead, hurt):
    told = {each.state: each.people for each in mentions(words)}
    assert (told.get("dead", 0), told.get("seriously_injured", 0)) == (dead, hurt)


def test_another_is_on_top_of_those_known():
    assert [each.further for each in mentions("又發現1人死亡") + mentions("死者家屬已到場")] == [True, False]


@given(st.text("死亡重傷無沒有人名位0123一兩十百萬.: ，雞怕", max_size=30))
def test_any_words_give_at_most_one_count_of_each(words):
    found = mentions(words)
    assert len({each.state for each in found}) == len(found)
    assert all(each.people >= 1 for each in found)
