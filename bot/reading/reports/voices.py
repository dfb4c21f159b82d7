"""Who writes, who relayed it and who is asked for help. None of them is the place, or a person at risk."""

import re
from collections.abc import Collection, Iterator, Sequence

from bot.reading.folding import Span
from bot.reading.lexicon import any_of
from bot.reading.reports.labels import Label, Labelled

_TELLS, _BEARING = any_of("voice.tells"), any_of("place.bearings")
_SURNAME = any_of("voice.surnames")
_NAME_BEFORE = re.compile(r"(?:\w\w[縣市])?(?:\w\w[鄉鎮市區])?[^\W\d號了的在是困水]{0,3}\Z")
_OFFICE = re.compile(any_of("voice.offices"))
_ASKED = re.compile(rf"{any_of('voice.asks')}(?:一下|過|了)? ?(?P<name>[^\W\d號在到]{{0,6}})\Z")
_BEFORE_ITS_HARM = re.compile(" ?(?:的|也|都|有人?|被|已經)?")
_LOCATED = re.compile(r"(?:(?<!現)[在於]|靠近|地[點址]\W{0,4})\w{0,6}\Z")
_BESIDE_IT = re.compile(
    rf"的?(?!前[往來去]|處[理置]|下[午令]){_BEARING}|的?(?:[裡內外]|隔壁|[一二1-9]樓|地下室|停車場)|那[邊裡]|這[邊裡]"
)
_NAMES_A_ROAD = re.compile("[東西南北前後一二三四五六七八九]?[路街巷](?![樹燈面])")  # 公所街, 縣府路
_TITLE = re.compile(
    rf"(?:\w\w|[0-9]{{1,2}}){any_of('voice.titles')}(?!的?(?:住?家|服務處)|\w?[路街巷]|[期時達])"
    rf"|\w\w[里村](?=(?: |{_SURNAME})[里村]長)|(?<=我是)\w\w[里村](?=的)"
)
_VILLAGE_TELLS = re.compile(rf"\w\w[里村] ?{_TELLS}(?=.*\w\w[里村])", re.DOTALL)

_POLITE_NAME = re.compile(
    rf"{_SURNAME}(?:[^\W\d的有跟和與]{{2}}(?=先生|小姐|女士))?{any_of('voice.honorifics')}"
)
_NO_NAME = "(?<![路街巷里村長宮廟橋水倒了塌電])"
_FULL_NAME = re.compile(
    rf"(?:我是|我叫|(?:報案|通報|聯絡)人是?|代報 ) ?({_SURNAME}\w\w){_NO_NAME}(?![^\W\d])"
)
_BEFORE_A_PHONE = re.compile(rf"(?<!\w)({_SURNAME}[^\W\d]{{2}}){_NO_NAME}[ ,(]{{0,2}}(?:電話:?)?\Z")
_INTRODUCED = re.compile(r"(?:我是|我姓|(?:報案|通報|聯絡)人是?|民眾|代報|聯絡|請找|[里村]長)\W{0,2}\Z")
_SIGNS = re.compile(rf" ?(?:{_TELLS}|敬上)")
_BY_A_PHONE = re.compile(r"[ ,:(]{0,3}(?:的?電話|手機|tel)?[ :]{0,2}")
_STANDS_ALONE = re.compile(r"[ 。)]*(?:\n|$)")
_A_NAME = re.compile(r"[^\W\d]{2,4}?(?:先生|小姐|女士)|[^\W\d]{2,4}(?![^\W\d])|[a-z]{2,16}")
_NAME_FIRST = re.compile(
    r"\s*(\w{1,3}(?:先生|小姐|太太|女士|媽媽|伯伯|老師|老闆)|阿[^\W嬤公伯婆媽])[\s,，:：]"
)
_NAME_BEFORE_AN_ADDRESS = re.compile(rf"({_SURNAME}[^\W\d在的是於]{{2}})")


def find_voices(text: str, telling: Collection[int]) -> Iterator[Span]:
    """The offices and titles of a folded text that take part in the report, with their names.

    An office is left as a place when something is in or beside it, when a word that tells of an incident
    follows it (`telling` is where those start), or when it is the whole answer to "where?".
    """
    for office in _OFFICE.finditer(text):
        start, end = office.span()
        if _BESIDE_IT.match(text, end) or _NAMES_A_ROAD.match(text, end):
            continue
        reach = max(0, start - 10)
        name = _NAME_BEFORE.search(text, reach, start)
        named = name.start() if name else start
        gap = _BEFORE_ITS_HARM.match(text, end)
        is_harmed = gap is not None and gap.end() in telling
        if asked := _ASKED.search(text, reach, start):
            yield asked.start("name"), end
        elif not (is_harmed or _LOCATED.search(text, reach, start) or text.strip() == text[named:end]):
            yield named, end
    yield from (found.span() for found in _TITLE.finditer(text))
    if heading := _VILLAGE_TELLS.search(text, 0, 200):
        yield heading.span()


def find_caller(text: str, labels: Sequence[Labelled], phones: Sequence[Span]) -> Span | None:
    """A name that is labelled, introduced, given with a phone or signed; not the 王先生 of 王先生被樹壓到."""
    for each in labels:
        if each.label == Label.CALLER:
            name = _POLITE_NAME.search(text, each.value, each.end) or _A_NAME.match(
                text, each.value, each.end
            )
            if name and name[0] not in ("民眾", "不詳", "匿名", "未留"):
                return name.span()
    for name in _POLITE_NAME.finditer(text):
        start, end = name.span()
        before, ends_a_phrase = text[max(0, start - 8) : start], not text[end : end + 1].isalpha()
        if (
            _SIGNS.match(text, end)
            or any(_BY_A_PHONE.fullmatch(text, end, at) for at, _ in phones)
            or (ends_a_phrase and any(_BY_A_PHONE.fullmatch(text, at, start) for _, at in phones))
            or (_INTRODUCED.search(before) and ends_a_phrase)
            or (not before[-1:].isalpha() and _STANDS_ALONE.match(text, end))
        ):
            return start, end
    signed = (_BEFORE_A_PHONE.search(text, max(0, at - 10), at) for at, _ in phones)
    full = _FULL_NAME.search(text) or next(filter(None, signed), None)
    return full.span(1) if full else None


def leading_name(call: str, address: str | None) -> str | None:
    """The name that a call begins with. A clerk writes the caller's first, with or without their phone."""
    found = _NAME_FIRST.match(call)
    if address and not found:
        found = _NAME_BEFORE_AN_ADDRESS.fullmatch(call.partition(address)[0].strip())
    return found[1] if found else None
