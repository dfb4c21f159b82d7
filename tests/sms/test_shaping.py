import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.channels.sms.mitake import Mitake, MitakeAccount
from bot.channels.sms.modem import Modem
from bot.channels.sms.shaping import length, shape
from bot.chat import Button, Message
from bot.clock import Clock

MODEM, MITAKE = Modem(Path("unused"), Clock()), Mitake(MitakeAccount("", "", ""), Clock())


@pytest.mark.parametrize(
    "link",
    [
        "https://maps.app.goo.gl/x?q=1",
        "www.example.com/a",
        "reurl.cc/Ab3",
        "ｈｔｔｐ：//Ａ.tw/1",
        "192.0.2.1:80/a",
    ],
)
def test_no_link_is_sent(link):
    assert shape(Message(text=f"在這裡{link}快來"), MODEM, "") == "在這裡 快來"


@pytest.mark.parametrize(
    "phone",
    ["0912345678", "0912-345-678", "０９１２ ３４５ ６７８", "+886912345678", "(04)888-4166#12", "888-4166",
     "0912.345.678", "零九一二三四五六七八"],
)  # fmt: skip
def test_mitake_gets_no_phone_number(phone):
    kept = "115-0001 2人 中山路100-1號 23.85629,120.52901 撥119"
    assert shape(Message(text=f"{kept}找{phone}"), MITAKE, "") == f"{kept}找…"


def test_a_number_is_never_cut_in_half():
    assert shape(Message(text="水" * 64 + "中山路1234號"), MITAKE, "").endswith("中山路…")


@given(st.text("水𡒸🆘\n 09-.:/atw", max_size=400), st.sampled_from([MODEM, MITAKE]))
def test_any_text_fits_and_keeps_its_sender_and_how_to_answer(words, transport):
    text = shape(Message(text=words, buttons=[[Button(label="回1")]]), transport, "【公所】")
    assert length(text) <= (134 if transport is MODEM else 70)
    assert text.startswith("【公所】")
    assert text.endswith("回1") == (transport is MODEM)
    assert transport is MODEM or not re.search(r"\d{7}", text)
