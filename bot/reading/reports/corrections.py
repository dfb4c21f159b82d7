"""What a correction makes of an address or a head count: 不是35啦 是53, 是地政路不是復興路, 又多兩個."""

import re

from bot.reading.folding import Span, fold
from bot.reading.numbers import value_of

_N = "[0-9]+|[一二兩三四五六七八九十百]+"
_HOUSE_NUMBER = re.compile(r"[0-9０-９一二三四五六七八九十百]+(?:[之-][0-9０-９]+)?號(?:之[0-9０-９]+)?")
_NAMES_A_STREET = re.compile("[路街道巷弄里村寮厝庄莊鄰]")
_AFTER_A_ROAD = re.compile(f"(?<=[路街道])(?:{_N})(?:[之-][0-9]+)?[段巷弄號]")
_AFTER_A_SECTION = re.compile(f"(?<=[路街道段])(?:{_N})(?:[之-][0-9]+)?[巷弄號]")
_OLD = re.compile(rf"不是 ?({_N})")
_NEW = re.compile(rf"(?:(?<!不)是|改成|改為) ?({_N})(?![0-9一二兩三四五六七八九十百]|[段巷弄樓鄰點公])")
_SECOND_THOUGHT = re.compile(
    rf"({_N})號\W*[啊欸喔阿哦]?\W*(?:不是|不對|[講說打]錯了?)啦?\W+是?({_N})號(?!\W*才?是)"
)
_SORRY = r"(?:歹勢|拍謝|抱歉|不好意思|sorry)\W*"
_PUT_RIGHT = re.compile(
    rf"^(?:(?:應該)?是 ?|{_SORRY})(?:{_N})號\w{{0,2}}\W*$"  # 是26號啦
    rf"|^{_SORRY}(?:應該)?是\w{{2,12}}[號路街]\w?\W*$"  # 拍謝 是中山路啦
    rf"|(?:地址|門牌)(?:應該)?是 ?(?:{_N})號"
    rf"|^是在?(?:{_N})號的?(?:隔壁|對面)\W*(?:{_N})號"
)
_HESITATION = re.compile(
    r"(?<=[號路街巷段])\W*(?:[欸啊阿喔哦嗯]\W?不[是對]|不是不是|不對不對)啦?\W+是?(?=\w{2,6}[路街巷])"
)
_MORE = re.compile(
    rf"(?:又多了?|又有|多了|再加上?|還有) ?({_N}) ?[個位名人](?!.{{0,3}}(?:在|受困|被困|沒|月|小時))"
)
_SOME_ARE_OUT = re.compile("救出|出來|脫困|獲救")


def corrects_a_number(text: str) -> bool:
    """`text` is folded."""
    return bool(_PUT_RIGHT.search(text) or (_OLD.search(text) and _NEW.search(text)))


def hesitations(text: str) -> list[Span]:
    """Where a folded text drops one road for another in mid-sentence: 中山路50號 欸不是 光復路9號."""
    return [found.span() for found in _HESITATION.finditer(text)]


def on_second_thought(address: str, text: str) -> str:
    """Someone dictating says 35號 啊不是 53號."""
    found = _SECOND_THOUGHT.search(fold(text))
    return _with_number(address, f"{found[2]}號") if found and f"{found[1]}號" in fold(address) else address


def corrected_address(old: str, said: str | None, text: str) -> str | None:
    """The old address with whichever of its road and its number was put right. None if neither was."""
    number = _HOUSE_NUMBER.search(said or "")
    if said and number:
        is_bare = not _NAMES_A_STREET.search(said[: number.start()]) and (number.start() < 4 or " " in said)
        return _with_number(old, said[number.start() :]) if is_bare else said
    house = _HOUSE_NUMBER.search(old)
    if (
        said
        and said[-1] in "路街道段"
        and (rest := (_AFTER_A_SECTION if said[-1] == "段" else _AFTER_A_ROAD).search(old))
    ):
        return said + old[rest.start() :]
    new = (
        _instead_of(value_of(re.split("[號之-]", fold(house[0]))[0]), text, "號")
        if house and not said
        else None
    )
    return _with_number(old, f"{new}號") if new else said


def corrected_count(old: int | None, said: int | None, text: str) -> int | None:
    return _instead_of(old, text, "[個位名人]") or said


def more_people(text: str) -> int:
    """How many the words add to a count, as 裡面還有一個外勞 does and 救出2人 還有1人受困 does not."""
    found = _MORE.search(said := fold(text))
    return int(value_of(found[1]) or 0) if found and not _SOME_ARE_OUT.search(said) else 0


def _instead_of(old: float | None, text: str, measure: str) -> int | None:
    """The new number, if the words deny the old one or give it its measure word."""
    said = fold(text)
    denied, new = _OLD.search(said), _NEW.search(said)
    if new and ((denied and value_of(denied[1]) == old) or re.match(measure, said[new.end() :])):
        return int(value_of(new[1]) or 0) or None
    return None


def _with_number(address: str, number: str) -> str:
    old = _HOUSE_NUMBER.search(address)
    return (address[: old.start()] if old else address) + number
