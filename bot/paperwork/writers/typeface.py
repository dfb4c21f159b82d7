"""The font that PDFs carry, so that they print the same everywhere."""

import string
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fontpkg_noto_sans
import fontpkg_noto_sans_thai
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from noto_cjk_sans_otc import FONT_PATH

from bot.paperwork.page import Paper
from locales import Wording

# The first that has a character gives it. Each is a file, and a face's place in it.
_SOURCES = (
    (FONT_PATH, 3),  # Traditional Chinese
    (fontpkg_noto_sans.ROOT / "files/NotoSans[wdth,wght].ttf", -1),  # the rest of Latin, such as ʉ
    (fontpkg_noto_sans_thai.ROOT / "files/NotoSansThai[wdth,wght].ttf", -1),
)
_EM = 1000  # units, in all three
# Text is not shaped, so tone marks always stand high enough to clear a vowel, as on a Thai typewriter.
_THAI_TONES, _ABOVE_A_VOWEL = range(0x0E48, 0x0E4D), 230
_OWN_WORDS = ("paper.sheet_of", "paper.missing_characters", "paper.missing_photo")


@dataclass(frozen=True)
class Typeface:
    path: Path
    widths: dict[str, float]  # of each character that it has, in ems

    def spelt(self, text: str) -> str:
        """A character that it lacks is given by its code point, which 全字庫 can look up."""
        if all(character in self.widths for character in text):
            return text
        return "".join(map(self._spelt, text))

    def _spelt(self, character: str) -> str:
        if character in self.widths:
            return character
        picks_a_variant = "\ufe00" <= character <= "\ufe0f" or "\U000e0100" <= character <= "\U000e01ef"
        return "" if picks_a_variant else f"[U+{ord(character):04X}]"


@contextmanager
def cut_for(papers: Sequence[Paper], t: Wording) -> Iterator[Typeface]:
    """Made once for all these papers, of just the characters that they use."""
    used = {*string.digits, *string.ascii_uppercase, *"[+] "}
    used.update(*(t.sentences[key] for key in _OWN_WORDS))
    for page in (page for paper in papers for page in paper.pages):
        used.update(*page.texts())
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        widths = _redraw(used, path := Path(folder, "cut.ttf"))
        yield Typeface(path, widths | {"\n": 0})


def _redraw(characters: set[str], path: Path) -> dict[str, float]:
    """As one TrueType font, whose glyphs are simply copied into each PDF. Noto CJK's own CFF ones would be
    run as programs several times for each file, which takes five times as long as all the rest.
    """
    glyphs, advances, names = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": _EM}, {}
    wanted = set(map(ord, characters))
    for source, number in _SOURCES:
        with TTFont(str(source), fontNumber=number, lazy=True) as font:
            known, outlines = font.getBestCmap(), font.getGlyphSet()
            for code in sorted(wanted & known.keys()):
                names[code] = name = f"u{code:04X}"
                glyphs[name] = _glyph(
                    outlines, known[code], _ABOVE_A_VOWEL if code in _THAI_TONES else 0, "CFF " in font
                )
                advances[name] = font["hmtx"][known[code]][0]
        if not (wanted := wanted - names.keys() - {ord("\n")}):
            break
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (advances[name], glyphs[name].xMin) for name in glyphs})
    builder.setupHorizontalHeader(ascent=1160, descent=-288)
    builder.setupNameTable({"familyName": "Noto Sans CJK TC", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(path)
    return {chr(code): advances[name] / _EM for code, name in names.items()}


def _glyph(outlines: Any, name: str, raised: int, is_cubic: bool) -> Any:
    """With its parts drawn in, since the glyphs that it is built from are not carried along."""
    outlines[name].draw(drawing := DecomposingRecordingPen(outlines))
    pen = TTGlyphPen(None)
    curves = Cu2QuPen(pen, max_err=1, reverse_direction=is_cubic)
    drawing.replay(TransformPen(curves, (1, 0, 0, 1, 0, raised)))
    return pen.glyph()
