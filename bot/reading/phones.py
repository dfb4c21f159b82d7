"""Taiwanese phone numbers, however they are written."""

import re
import unicodedata

# By length alone, since new ranges open all the time: mobile, Taipei, Taichung and Nantou, elsewhere, free.
_NATIONAL = re.compile(r"9\d{8}|2\d{8}|4[239]\d{7}|[3-8]\d{7}|80\d{7}")
_EXTENSION = re.compile(r"[\s,(]*(?:轉?分機|轉|ext\.?|x|#)[\s:]*(\d{1,6})(?!\d)\)?", re.IGNORECASE)
_SPREADSHEET_NUMBER = re.compile(r"\d{8,12}\.0+|\d{1,3}(,\d{3}){2,3}(\.0+)?")
_LABEL = re.compile(r"\(\D*?\)|[^\W\d_]+\s*:?")  # (宅), 手機:
_IN_A_SENTENCE = re.compile(
    r"(?<![\d.])(?:\+?886[ -]?0?|\(?0)(?:9(?:[ -]?\d){8}|[2-8]\d?\)?[ -]?\d{2,4}[ -]?\d{4})(?!\d)"
    r"(?: ?(?:轉?分機|轉|#) ?\d{1,6})?"
)
# Perhaps a number without its area code. Not a date, a pole's number or an amount.
LOCAL_NUMBER = re.compile(
    r"(?<![\da-z.#=/號桿燈-])(?<!編號[ :])(?<![桿燈][ :])(?!20\d\d[01]\d[0-3]\d)"
    r"[2-9]\d{1,3}-?\d{4}(?![\da-z號元-]|\.\d)"
)
_SPOKEN_DIGITS = str.maketrans("零一二三四五六七八九", "0123456789")
_LONGEST = 200


def read_phone(text: str) -> str | None:
    """The whole text as digits, `0912345678` or `048884166#12`; None if it is not a phone number."""
    import phonenumbers

    written = _tidy(text)
    if not re.fullmatch(r"[\d\s()+.-]+(#\d+)?", written):
        return None
    try:
        number = phonenumbers.parse(written, "TW")
    except phonenumbers.NumberParseException:
        return None
    if number.country_code != 886 or not _NATIONAL.fullmatch(str(number.national_number)):
        return None
    return f"0{number.national_number}" + (f"#{number.extension}" if number.extension else "")


def find_phones(text: str) -> list[tuple[int, int, str]]:
    """Each number in a folded sentence, even one dictated as 零九…: its start, its end and its digits."""
    found = _IN_A_SENTENCE.finditer(re.sub("零[零一二三四五六七八九]{8,9}", _as_digits, text))
    return [(*each.span(), phone) for each in found if (phone := read_phone(each[0]))]


def _as_digits(spoken: re.Match[str]) -> str:
    return spoken[0].translate(_SPOKEN_DIGITS)


def split_phones(text: str) -> list[str]:
    """A cell's numbers without their labels, each for `read_phone`: `(宅)04-8884166／0912-345678`."""
    if len(text) > _LONGEST:
        return [text]
    parts = re.split(r"[/、,;\n]", _LABEL.sub("/", _tidy(text)))
    return [number for part in parts if re.search(r"\d", part) for number in _split_at_spaces(part.strip())]


def is_mobile(phone: str) -> bool:
    return phone.startswith("09")


def _split_at_spaces(text: str) -> list[str]:
    """A space may lie inside a number or between two."""
    for space in re.finditer(r"\s+", text):
        if read_phone(first := text[: space.start()]) and not read_phone(text):
            return [first, *_split_at_spaces(text[space.end() :])]
    return [text]


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:_LONGEST])
    text = "".join(c for c in text if unicodedata.category(c) != "Cf").strip()  # pasted from a phone
    if _SPREADSHEET_NUMBER.fullmatch(text):
        return text.partition(".")[0].replace(",", "")
    return _EXTENSION.sub(r"#\1", re.sub("[‐‑‒–—―−─]", "-", text))
