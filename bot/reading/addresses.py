"""Addresses as people write them."""

import re
import unicodedata
from collections.abc import Sequence


def address_key(address: str, surroundings: Sequence[str]) -> str:
    """The same for two spellings of one address; empty if it says too little to tell.

    `surroundings` are the county, town and village names, which people add or leave out.
    """
    key = re.sub(r"\W", "", unicodedata.normalize("NFKC", address)).replace("台", "臺")
    for name in surroundings:
        key = key.replace(name, "")
    return key
