"""What takes a word of danger back: a denial, a mere fear, a doubt or hearsay. All take a folded text."""

import re

from bot.reading.lexicon import any_of

REACH = 24  # characters on either side that can bear on a word

_BREAK = re.compile(r"[,。;!?\n/]|\.(?![0-9])")
_ANYONE = "(?:人員|民眾|住戶|居民|乘客|駕駛|任何人|其他人|人車|人命?)"
_HURT = "(?:受傷|傷亡|受困|被困|失蹤|失聯|死亡|傷者|傷患)"
_DENIAL = re.compile(
    r"(?:(?:(?<!有)(?<!不是)[無沒未]有?|(?<!是)不是|並非|"
    r"[不無][用必需須庸]要?|不[願想肯][意要]?|(?<!要)不要|無意願|拒絕|(?<![0-9])0(?=人))"
    rf"(?:發現|造成|接到(?=有)|接獲|傳出|看到|聞到|聽說|發生|見|立即)?有?(?:車輛[或及與、])?{_ANYONE}?(?:因此|員)?"
    rf"(?P<listed>(?:{_HURT}[、及或與和跟/]?){{0,3}})(?:[被遭受有]|需要?|叫|派)?(?:協助)?"
    r"|\b(?:no|not|nobody|none|no one|never|without|\w{2,5}n't)"
    r"(?: (?:one|people|person|body|is|was|are|were|got|been|else|hurt|injured|injuries|or|and)){0,5} )\Z"
)
_ENDS_A_LIST = re.compile(rf"{_HURT}(?![0-9一二兩三四五六七八九十在於車屋家]|.{{0,2}}樓)")
_DENIAL_AFTER = re.compile(
    r"(?:人[數員]|情形|狀況)?(?:[: ]{0,2}[0零][人名位]?|[: ]{1,2}(?:無|沒有|否))(?![\w.])"
)
_DOUBT = re.compile(any_of("hedge.doubts") + "(?!道?(?:怎|該|要|如何|為))")  # not 不知道怎麼辦
_FEAR = re.compile(f"(?<![不沒恐可害]){any_of('hedge.fears')}(?![怕 ])")  # not 不小心, nor 很害怕
_WOULD = re.compile(r"(?:(?<![不社教農開一])會|可能)(?:被\w{0,3})?\Z")
_NEW_FACT = re.compile(" (?:有人|現在|已經|結果)")
_RISK = re.compile(rf"[^\W\d]{{0,8}}?{any_of('hedge.risks')}")
_DANGER_OF = re.compile(r"(?:[及或與、]\w\w)?危險")
_LONG_AGO = re.compile(
    rf"(?<![跟比像和與如同]){any_of('hedge.long_ago')}\w{{0,8}}?{any_of('hedge.occasions')}"
)
_BACK_TO_NOW = re.compile(rf"{any_of('hedge.now')}|的(?!時)|\n")  # not 去年淹過的那戶
_ASKS = re.compile(
    r"的話|的時候要|了?嗎|了?沒(?!\w)|的\w{0,6}(?:救出|出來|救到|脫困|找到)[來了]{0,2}[沒嗎]有?(?!\w)"
)
_SUSPECTED = re.compile("疑|好像|可能")
_HEARSAY = re.compile(any_of("hedge.hearsay"))


def clause_start(text: str, at: int) -> int:
    earliest = max(0, at - REACH)
    return max((found.end() for found in _BREAK.finditer(text, earliest, at)), default=earliest)


def is_denied(text: str, start: int, end: int) -> bool:
    """A denial covers a plain list, 無人受傷受困, but not what 沒受傷困在車上 goes on to say."""
    if _DENIAL_AFTER.match(text, end):
        return True
    denial = _DENIAL.search(text[max(0, start - REACH) : start])
    if not denial or is_doubted(text, start):
        return False
    listed = denial["listed"]
    return not listed or listed[-1] in "及或與和跟" or bool(_ENDS_A_LIST.match(text, start))


def is_doubted(text: str, start: int) -> bool:
    """As in 不知道有沒有人受困."""
    return bool(_DOUBT.search(text, _phrase_start(text, start), start))


def fear_before(text: str, start: int, end: int) -> int | None:
    """Where a fear that covers the word begins, as in 怕砸到人 and 有砸傷人的風險."""
    clause = clause_start(text, start)
    fears = [found.end() for found in _FEAR.finditer(text, clause, start)]
    if fears and not _NEW_FACT.search(text, fears[-1], start + 2):
        return fears[-1]
    if _WOULD.search(text, clause, start):
        return _phrase_start(text, start)
    risk = _RISK.match(text, end) or (text.endswith("有", 0, start) and _DANGER_OF.match(text, end))
    return start if risk else None


def is_hearsay(text: str, start: int) -> bool:
    """It lasts until the writer speaks for themselves."""
    heard = [found.end() for found in _HEARSAY.finditer(text, max(0, start - 4 * REACH), start)]
    return bool(heard) and "我" not in text[heard[-1] : start + 2]


def is_a_memory(text: str, start: int) -> bool:
    """As in 去年淹水這裡有人受困."""
    told = [found.end() for found in _LONG_AGO.finditer(text, max(0, start - 2 * REACH), start)]
    return bool(told) and not _BACK_TO_NOW.search(text, told[-1], start)


def is_ruled_out(text: str, start: int, end: int) -> bool:
    """A suspicion that is later denied, as in 疑似有人受困，到場沒有人受困."""
    again = re.compile(re.escape(text[start:end])).finditer(text, end, end + 4 * REACH)
    is_suspected = _SUSPECTED.search(text, _phrase_start(text, start), start)
    return bool(is_suspected) and any(is_denied(text, *each.span()) for each in again)


def is_asked_about(text: str, end: int) -> bool:
    """As in 有人受傷嗎, 受困的救出來沒 and 有人受傷的話."""
    return bool(_ASKS.match(text, end))


def _phrase_start(text: str, at: int) -> int:
    """People who type on a phone end a phrase with a space."""
    clause = clause_start(text, at)
    return max(clause, text.rfind(" ", clause, at) + 1)
