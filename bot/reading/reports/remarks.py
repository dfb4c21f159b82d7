"""What a message does in a conversation: it confirms, asks, takes back, or goes on about something."""

import re
from dataclasses import dataclass

from bot.reading.folding import fold
from bot.reading.lexicon import any_of

_CLAUSE_START, _CLAUSE_END = r"(?:^|(?<=\W))", r"[啊呀阿呢啦]?(?:$|(?=\W))"
_UNDENIED = r"(?<![不沒未無免])(?<!沒有)(?<!不用)"


def _whole(key: str) -> re.Pattern[str]:
    """A short message made only of these words, politeness and punctuation."""
    padding = rf"(?:{any_of('remarks.padding')}|\W)"
    return re.compile(rf"^(?=.{{0,20}}$){padding}*(?:{any_of(key)}{padding}*)+$", re.DOTALL)


_SOMEBODY_NEW = r"有(?:人|[個位名]|\d|[一二兩三四五六七八九十幾])|一[個位名對戶台輛]"
_NOT_YET = r"^(?!.*(?:等|才能|就可以|明天|還沒|一半))"
_SOME_REMAIN = r"(?:還有|還剩|剩下|另外|還沒救)"
_STEP = any_of("remarks.steps")
_PATTERNS = {
    "confirms": _whole("remarks.confirms"),
    "withdraws": _whole("remarks.withdraws"),
    "takes": _whole("remarks.takes"),
    "asks_status": re.compile(
        rf"{_STEP}(?:(?:了|現場了)?(?:嗎|麼|沒有?|未){_CLAUSE_END}|了?\?)|有沒有人?{_STEP}|{any_of('remarks.asks_status')}"
    ),
    "asks": re.compile(rf"{any_of('remarks.asks')}|[嗎呢?]\W*$"),
    "freed": re.compile(rf"{_UNDENIED}{any_of('remarks.freed')}(?!來?了?[嗎沒?])(?!.*{_SOME_REMAIN})"),
    "refers_back": re.compile(  # the 裡面 of 一台車被沖走 裡面有人 is the car's
        rf"^(?:(?!{_SOMEBODY_NEW}).)*?{_CLAUSE_START}{any_of('remarks.there')}|{any_of('remarks.goes_on')}",
        re.DOTALL,
    ),
    "introduces": re.compile(rf"{_SOMEBODY_NEW}|\b(?:someone|a man|a woman)\b"),
    "locates": re.compile(any_of("remarks.locates")),
    "supposes": re.compile(rf"{_CLAUSE_START}{any_of('remarks.supposes')}"),
    "points": re.compile(any_of("remarks.points")),
    "next_door": re.compile(any_of("remarks.next_door")),
    "rescuing": re.compile(any_of("remarks.rescuing")),
    "aside": re.compile(any_of("remarks.asides")),
    "done": re.compile(
        rf"{_NOT_YET}.*?{_UNDENIED}(?<!快)(?<!快要){any_of('remarks.done')}(?![嗎沒?]){_CLAUSE_END}",
        re.DOTALL,
    ),
    "not_done": re.compile(any_of("remarks.not_done")),
    "going": re.compile(rf"^\W*{any_of('remarks.going')}"),
    "refuses": re.compile(any_of("remarks.refuses")),
    "real": re.compile(rf"^(?!\W*(?:演[練習]\W|假設)).*{any_of('remarks.real')}", re.DOTALL),
    "ditto": re.compile(r"也(?:是|有|一樣)\W*$|^還有\w{0,12}號\W*$"),
    "arrived": re.compile(rf"{_UNDENIED}{any_of('remarks.arrived')}"),
    "needs_support": re.compile(
        rf"{_UNDENIED}{any_of('remarks.needs')}[^,。;\n]{{0,8}}{any_of('remarks.support')}"
        rf"|(?<![不需沒])要{any_of('remarks.support')}|{any_of('remarks.short_of')}"
    ),
    "waits_for_wind": re.compile(any_of("remarks.waits_for_wind")),
}


@dataclass(frozen=True)
class Remarks:
    confirms: bool = False  # 好, 確定, and nothing more
    withdraws: bool = False  # 不用了, and nothing more
    takes: bool = False  # 收到, 馬上過去, and nothing more
    asks_status: bool = False  # 送出了嗎, 消防隊到了沒
    asks: bool = False  # any question
    freed: bool = False  # 人已經救出來了
    refers_back: bool = False  # 裡面…, 水越來越高
    introduces: bool = False  # 有一個阿伯…: somebody who has not been mentioned
    locates: bool = False  # 阿財家後面: it may be a place, though no reader knows it
    supposes: bool = False  # 如果有人受困…
    points: bool = False  # 復興路那件
    next_door: bool = False  # 對面那戶
    ditto: bool = False  # 22號也是
    rescuing: bool = False  # 救出一個了, 已經接到國小
    aside: bool = False  # 鑰匙在33號, 從斗中路繞進來: any address in it is not the scene
    done: bool = False  # 鋸好了
    not_done: bool = False  # 按錯了, 還沒救到
    going: bool = False  # 我們先去…
    refuses: bool = False  # 這不是我們的
    real: bool = False  # 這不是演習
    arrived: bool = False  # 已到場
    needs_support: bool = False  # 需要吊車支援
    waits_for_wind: bool = False  # 風停後處理


def read_remarks(text: str) -> Remarks:
    said = fold(text).strip()
    return Remarks(**{name: bool(pattern.search(said)) for name, pattern in _PATTERNS.items()})
