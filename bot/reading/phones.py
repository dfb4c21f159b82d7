"""Taiwanese phone numbers, however they are written."""

import unicodedata


def read_phone(text: str) -> str | None:
    """The whole text as digits, `0912345678` or `048884166#12`; None if it is not a phone number."""
    import phonenumbers

    written = unicodedata.normalize("NFKC", text).strip().replace("分機", "#").replace("轉", "#")
    if any(character.isalpha() and not character.isascii() for character in written):
        return None
    try:
        number = phonenumbers.parse(written, "TW")
    except phonenumbers.NumberParseException:
        return None
    if number.country_code != 886 or not 8 <= len(str(number.national_number)) <= 9:
        return None
    return f"0{number.national_number}" + (f"#{number.extension}" if number.extension else "")
