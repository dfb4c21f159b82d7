"""Splits lists that people type in one box, so that a form can give each item a line."""

import re

# Not inside brackets, nor the comma of 1,000.
_BETWEEN_ITEMS = re.compile(r"(?:[、，;；\n。]|(?<!\d),|,(?!\d{3}))(?![^（()）\n]*[）)])")
_BRACKETED = re.compile(r"[（(][^（()）]*[）)]")
_MEASURE = "[台臺部支輛具組個艘套把條件頂座包箱捲顆架式]"
_COUNT = rf"(?:\d[\d,]*|[一二兩三四五六七八九十百]+)\s*{_MEASURE}"
_JOINED = r"(?:\s*[及和與跟+＋/]\s*|\s+)"
_AFTER_A_COUNT = re.compile(
    rf"(\S\s*{_COUNT}|[\u4e00-\u9fff]\s*\d+(?=\s+[\u4e00-\u9fff]{{2}})){_JOINED}(?=[^\s（(])"
)
_BEFORE_A_COUNT = re.compile(rf"{_JOINED}(?={_COUNT})")
_COUNT_FIRST = re.compile(rf"(?P<count>{_COUNT})\s*(?P<name>\D.*)")
_COUNT_LAST = re.compile(
    rf"(?P<name>.*?[^\d,])[\s:：xX×*]*(?P<count>{_COUNT}|\d[\d,]*\s*[^\W\d]{{0,2}})\s*(?P<remark>[（(].*[）)])?"
)


def items_in(text: str) -> list[str]:
    return [item.strip() for item in _BETWEEN_ITEMS.split(text) if item.strip()]


def equipment_in(text: str) -> list[tuple[str, str]]:
    """Each item's name and quantity, which is empty if none is written."""
    return [_counted(part) for item in items_in(text) for part in _run_together(item)]


def _run_together(item: str) -> list[str]:
    """Items with no punctuation between them part at their quantities, whether those come first or last."""
    if _COUNT_FIRST.match(item):
        return items_in(_BEFORE_A_COUNT.sub("\n", item))
    return items_in(_AFTER_A_COUNT.sub("\\1\n", item))


def _counted(item: str) -> tuple[str, str]:
    if found := _COUNT_FIRST.fullmatch(item):
        return found["name"], found["count"]
    if found := _COUNT_LAST.fullmatch(item):
        return found["name"].rstrip(" :：×*") + (found["remark"] or ""), found["count"].strip()
    return item, ""


def names_in(text: str, expected: int) -> list[str]:
    """Without what is in brackets. A space parts two names only if that gives as many as are expected."""
    names = items_in(_BRACKETED.sub(" ", text))
    spaced = [word for name in names for word in name.split()]
    are_chinese = all(re.fullmatch("[\u3400-\U0003ffff]{2,4}", word) for word in spaced)
    return spaced if are_chinese and len(spaced) == expected else names
