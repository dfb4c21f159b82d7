"""Answers typed in place of a press."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.reading.reports.replies import Reply, read_reply


@pytest.mark.parametrize(
    ("text", "says", "minutes"),
    [
        ("收到了 謝謝🙏", "acknowledged", 0),
        ("收到３０分鐘到", "acknowledged", 30),
        ("半小時後到", "acknowledged", 30),
        ("預計 1.5 小時到", "acknowledged", 90),
        ("OK, be there in 20 minutes.", "acknowledged", 20),
        ("不好意思 我今天沒辦法出勤", "declined", 0),
        ("Sorry, can't make it", "declined", 0),
        ("目前一切平安！", "safe", 0),
    ],
)
def test_a_plain_answer(text, says, minutes):
    assert read_reply(text) == Reply(frozenset([says]), minutes)


@pytest.mark.parametrize(
    "text", ["沒收到", "好多樹倒了", "不平安", "不好了", "淹水30分鐘了", "小王無法出勤", "10點30分到"]
)
def test_words_that_only_hold_an_answer_are_none(text):
    assert read_reply(text) == Reply(has_more=True)


@given(st.text())
def test_a_cry_for_help_is_never_taken_for_padding(text):
    assert read_reply(f"{text}救命").has_more
