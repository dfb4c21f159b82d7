"""Landlines as an office writes them for itself, without the area code."""

import re
import unicodedata

from bot.reading.phones import LOCAL_NUMBER, find_phones, read_phone

# The code, and the form of a local number. A township is listed where it differs from its county.
_AREAS = {
    ("02", r"[235-8]\d{7}"): "臺北市 新北市 基隆市",
    ("03", r"[2-9]\d{6}"): "桃園市 新竹縣 新竹市 宜蘭縣 花蓮縣",
    ("037", r"[2-9]\d{5}"): "苗栗縣",
    ("04", r"[23]\d{7}"): "臺中市 苗栗縣卓蘭鎮",
    ("04", r"[78]\d{6}"): "彰化縣",
    ("049", r"[2-7]\d{6}"): "南投縣 彰化縣芬園鄉",
    ("05", r"[2-8]\d{6}"): "雲林縣 嘉義縣 嘉義市",
    ("06", r"[2-9]\d{6}"): "臺南市 澎湖縣",
    ("07", r"[2-9]\d{6}"): "高雄市",
    ("08", r"[78]\d{6}"): "屏東縣",
    ("089", r"[2-9]\d{5}"): "臺東縣",
    ("082", r"[2-8]\d{5}"): "金門縣",
    ("0826", r"6\d{4}"): "金門縣烏坵鄉",
    ("0836", r"[2-9]\d{4}"): "連江縣",
}
_BY_PLACE = {place: area for area, places in _AREAS.items() for place in places.split()}
_WITHOUT_CODE = re.compile(r"([1-9]\d{1,3})[ .-]?(\d{3,4})(?:\.0+)?(?![\d .-]*\d)(.*)", re.DOTALL)
_EIGHT_LOCAL_DIGITS = re.compile(r"[1-8]\d{3}[ -]\d{4}(?![ -]?\d)")


def find_local_phones(text: str, county: str, town: str) -> list[tuple[int, int, str]]:
    """As `find_phones`, in a sentence that was written in that township."""
    found = find_phones(text)
    if area := _BY_PLACE.get(county + town) or _BY_PLACE.get(county):
        code, local = area
        for each in LOCAL_NUMBER.finditer(text):
            digits, is_taken = each[0].replace("-", ""), any(a <= each.start() < b for a, b, _ in found)
            if not is_taken and re.fullmatch(local, digits) and (phone := read_phone(code + digits)):
                found.append((*each.span(), phone))
    return sorted(found)


def read_local_phone(text: str, county: str, town: str) -> str | None:
    """As `read_phone`, for a number that was written down in that township."""
    code, local = _BY_PLACE.get(county + town) or _BY_PLACE[county]
    written = unicodedata.normalize("NFKC", text).strip()
    if (found := _WITHOUT_CODE.fullmatch(written)) and re.fullmatch(local, found[1] + found[2]):
        return read_phone(code + found[1] + found[2] + found[3])
    if _EIGHT_LOCAL_DIGITS.match(written):
        return None  # another city's, and not a number whose zero a spreadsheet dropped
    return read_phone(text)
