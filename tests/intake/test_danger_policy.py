"""What each sign of danger sets off, from each kind of sender."""

from functools import partial

import pytest

from bot.eoc.intake.danger import Response, Sign, Voice, response, sign_of
from tests.intake.test_router import township  # noqa: F401
from tests.support.town import START

NOTHING, TELL, ALARM, THEN_DISPATCH, DISPATCH = Response


def test_the_table():
    assert {voice: [response(voice, sign, exact_place=True) for sign in Sign] for voice in Voice} == {
        #              none, faint, weak, found, certain
        Voice.DIRECT: [NOTHING, TELL, ALARM, THEN_DISPATCH, DISPATCH],
        Voice.GROUP: [NOTHING, TELL, ALARM, ALARM, DISPATCH],
        Voice.UNCHECKED: [NOTHING, TELL, ALARM, ALARM, ALARM],
    }
    assert [response(voice, Sign.CERTAIN, exact_place=False) for voice in Voice] == [DISPATCH, ALARM, ALARM]


@pytest.mark.parametrize(
    ("words", "placed", "sign"),
    [
        ("中華路20號2人受困", True, Sign.CERTAIN),
        ("阿嬤困在家裡", False, Sign.CERTAIN),
        ("救命", False, Sign.CERTAIN),
        ("救命 我媽在中華路20號", True, Sign.CERTAIN),
        ("請問可以派人來嗎 中華路80號2人受困", True, Sign.CERTAIN),
        ("上次淹過的那戶 現在阿嬤又受困了", False, Sign.CERTAIN),
        ("中華路20號瓦斯味很重", True, Sign.FOUND),
        ("瓦斯味很重", False, Sign.WEAK),
        ("快叫消防隊", False, Sign.WEAK),
        ("救命喔這個風", False, Sign.WEAK),
        ("kakek saya tidak bangun", False, Sign.WEAK),
        ("ช่วยด้วย", False, Sign.WEAK),
        ("如果有人受困要打給誰", False, Sign.FAINT),
        ("記得上次凱米的時候還有人受困", False, Sign.FAINT),
        ("花蓮光復鄉淹水 300人受困", False, Sign.FAINT),
        ("中華路20號樹倒了 沒有人受傷", True, Sign.NONE),
        ("is the typhoon over tomorrow", False, Sign.NONE),
    ],
)
def test_how_sure_a_sign_is(township, words, placed, sign):  # noqa: F811
    assert sign_of(words, partial(township.read, now=START), placed=placed) is sign
