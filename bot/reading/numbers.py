"""Numbers as people write them."""

import re
import unicodedata


def read_number(text: str) -> float | None:
    """The whole text as one number, perhaps with a measure word: `3`, `3人`."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?)\s*[人位名台部輛戶]?", unicodedata.normalize("NFKC", text).strip())
    return float(found[1]) if found else None
