"""Writes `locales/vocabulary/sounds.txt`, the characters that sound alike, from the package pypinyin.

Run `python -m tools.pack_sounds`. The bot reads this small table, because pypinyin takes 50 MB to load.
"""

import re
from collections import defaultdict
from pathlib import Path

from pypinyin.contrib.tone_convert import to_normal
from pypinyin.phrases_dict import phrases_dict
from pypinyin.pinyin_dict import pinyin_dict

from bot.reading.folding import fold

TABLE = Path(__file__).parents[1] / "locales" / "vocabulary" / "sounds.txt"


def as_spoken(reading: str) -> str:
    """Without its tone, or what many in Taiwan do not tell apart: zh and z, ing and in."""
    return re.sub(r"(?<=[zcs])h|(?<=[ie]n)g", "", to_normal(reading))


def main() -> None:
    readings = {chr(code): {listed.split(",")[0]} for code, listed in pinyin_dict.items()}
    for phrase, sounds in phrases_dict.items():  # a second reading counts only if some word uses it
        for character, sound in zip(fold(phrase), sounds, strict=False):
            readings.get(character, set()).add(sound[0])
    groups = defaultdict(set)
    for character, listed in readings.items():
        if character.encode("cp950", "ignore"):
            for reading in listed:
                groups[as_spoken(reading)].add(fold(character))
    lines = (f"{sound} {''.join(sorted(group))}\n" for sound, group in sorted(groups.items()))
    TABLE.write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    main()
