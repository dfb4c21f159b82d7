"""Writes `locales/vocabulary/sounds.txt`, the characters that sound alike, from the package pypinyin.

Run `python -m tools.pack_sounds`. The bot reads this small table, because pypinyin takes 50 MB to load.
"""

from collections import defaultdict
from pathlib import Path

from pypinyin.contrib.tone_convert import to_normal
from pypinyin.phrases_dict import phrases_dict
from pypinyin.pinyin_dict import pinyin_dict

from bot.reading.folding import fold
from bot.reading.places.sounds import as_spoken

TABLE = Path(__file__).parents[1] / "locales" / "vocabulary" / "sounds.txt"


def main() -> None:
    readings = {chr(code): {listed.split(",")[0]} for code, listed in pinyin_dict.items()}
    for phrase, sounds in phrases_dict.items():  # a second reading counts only if some word uses it
        for character, sound in zip(fold(phrase), sounds, strict=False):
            readings.get(character, set()).add(sound[0])
    groups = defaultdict(set)
    for character, listed in readings.items():
        if character.encode("cp950", "ignore"):
            for reading in listed:
                groups[as_spoken(to_normal(reading))].add(fold(character))
    lines = (f"{sound} {''.join(sorted(group))}\n" for sound, group in sorted(groups.items()))
    TABLE.write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    main()
