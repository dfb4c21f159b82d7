"""What a message does in a conversation: it confirms, asks, takes back, or goes on about something."""

import re
from dataclasses import dataclass
from functools import lru_cache

from bot.reading.folding import fold
from bot.reading.lexicon import any_of, words
from bot.reading.reports.replies import read_reply
from storage.categories import Category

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
_LISTED = (
    "points", "next_door", "other_household", "moved_on", "rescuing", "aside", "not_done", "refuses",
    "resumes", "describes", "only_a_vehicle", "own_trouble",
)  # fmt: skip
_PATTERNS = {name: re.compile(any_of(f"remarks.{name}")) for name in _LISTED} | {
    "confirms": _whole("remarks.confirms"),
    "affirms": _whole("remarks.affirms"),
    "grave": re.compile(rf"{_UNDENIED}(?<!不需)(?<!不必){any_of('remarks.grave')}"),
    "denies": _whole("remarks.denies"),
    "withdraws": re.compile(rf"{_whole('remarks.withdraws').pattern}|{any_of('remarks.not_needed')}"),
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
    "done": re.compile(
        rf"{_NOT_YET}.*?{_UNDENIED}(?<!快)(?<!快要){any_of('remarks.done')}(?![嗎沒?]){_CLAUSE_END}",
        re.DOTALL,
    ),
    "going": re.compile(rf"^\W*{any_of('remarks.going')}"),
    "real": re.compile(rf"^(?!\W*(?:演[練習]\W|假設)).*{any_of('remarks.real')}", re.DOTALL),
    "ditto": re.compile(r"也(?:是|有|一樣)\W*$|^還有\w{0,12}號\W*$"),
    "arrived": re.compile(rf"{_UNDENIED}{any_of('remarks.arrived')}|^\W*到了\W*$"),
    "needs_support": re.compile(
        rf"{_UNDENIED}{any_of('remarks.needs')}[^,。;\n]{{0,8}}{any_of('remarks.support')}"
        rf"|(?<![不需沒])要{any_of('remarks.support')}|{any_of('remarks.short_of')}"
    ),
    "waits_for_wind": re.compile(rf"{_UNDENIED}(?<!不用等){any_of('remarks.waits_for_wind')}"),
}
_KINDS = {kind: re.compile(any_of(f"kind_names.{kind}")) for kind in Category if words(f"kind_names.{kind}")}
_REMOTE = re.compile(
    rf"(?:{any_of('remarks.remote')}|{any_of('hedge.long_ago')}).*?(?={any_of('hedge.now')}|\n|\Z)"
)
_QUESTION = re.compile(rf"(?<!\w)\w*?(?:{any_of('remarks.asks')}\w*|[嗎呢](?!\w)|\?)")
_OTHER_SCRIPT = re.compile(
    r"[\u00c0-\u024f\u0400-\u0dff\u0e00-\u11ff\u1780-\u17ff\u1e00-\u1eff\u3040-\u30ff\uac00-\ud7af]"
)
_CRY = re.compile(any_of("danger.cries"))
_AT_STAKE = re.compile(
    "|".join([*map(any_of, ("subject.frail", "subject.someone", "danger.menaces")), "人|我們|我在|我家"])
)


@dataclass(frozen=True)
class Remarks:
    takes: bool = False  # 收到, 馬上過去, and nothing more
    confirms: bool = False  # 好, 確定, and nothing more
    affirms: bool = False  # 有, and nothing more
    denies: bool = False  # 沒有, and nothing more
    withdraws: bool = False  # 不用來了
    asks_status: bool = False  # 送出了嗎, 消防隊到了沒
    grave: bool = False  # 快叫消防隊, 還有呼吸
    asks: bool = False  # any question
    freed: bool = False  # 人已經救出來了
    refers_back: bool = False  # 裡面…, 水越來越高
    introduces: bool = False  # 有一個阿伯…: somebody who has not been mentioned
    describes: bool = False  # 很大棵, 車子過不去: it is no name of a place
    points: bool = False  # 復興路那件
    next_door: bool = False  # 對面那戶
    other_household: bool = False  # 不同戶
    moved_on: bool = False  # 我換到別的地方了
    only_a_vehicle: bool = False  # 車主已經走了
    own_trouble: bool = False  # 我們翻船了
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
    resumes: bool = False  # 風停了，繼續處理

    @property
    def is_of_the_work(self) -> bool:
        """It reports a step of the work on a case."""
        steps = (self.done, self.not_done, self.arrived, self.refuses, self.needs_support, self.rescuing)
        return any(steps) or self.waits_for_wind or self.resumes


@lru_cache(256)
def read_remarks(text: str) -> Remarks:
    said, reply = fold(text).strip(), read_reply(text)
    takes = reply.says == {"acknowledged"} and not reply.has_more
    return Remarks(takes, **{name: bool(pattern.search(said)) for name, pattern in _PATTERNS.items()})


def kinds_named(folded: str) -> set[Category]:
    """The kinds of case that a text mentions, as 那棵 does a tree."""
    return {kind for kind, pattern in _KINDS.items() if pattern.search(folded)}


def without_the_remote(text: str) -> str:
    """Without what is remembered, supposed or passed on from the news."""
    return _without(_REMOTE, text)


def without_questions(text: str) -> str:
    return _without(_QUESTION, text)


def without_idle_cries(text: str) -> str:
    """救命喔這個風 is a figure of speech. A cry alone, or beside a person or the water, is left in."""
    rest = _without(_CRY, text)
    has_more = len(re.findall(r"[^\W\d啊阿喔哦啦呀快點來]", rest)) > 1
    return rest if has_more and not _AT_STAKE.search(fold(rest)) else text


def is_english(text: str) -> bool:
    """A sentence, and not a word or two."""
    found = _latin_words(text)
    return len(found) > 2 and 4 * sum(each in words("remarks.english") for each in found) >= len(found)


def is_foreign(text: str) -> bool:
    """In neither Chinese nor English."""
    return len(_OTHER_SCRIPT.findall(text)) > 2 or (len(_latin_words(text)) > 2 and not is_english(text))


def _latin_words(text: str) -> list[str]:
    """None in a text that is mostly Chinese, where they are names and abbreviations."""
    spaced = (each for each in fold(text).split() if not re.search("[/@]|[a-z][0-9]+[a-z]", each))  # no codes
    found = re.findall(r"[a-z']{2,}", " ".join(spaced))
    return found if len(found) >= len(re.findall("[\u4e00-\u9fff]", text)) / 2 else []


def _without(pattern: re.Pattern[str], text: str) -> str:
    for found in pattern.finditer(fold(text)):
        text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    return text
