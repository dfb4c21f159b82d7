"""The font that PDFs carry, so that they print the same everywhere."""

import string
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from noto_cjk_sans_otc import FONT_PATH

from bot.paperwork.page import Paper
from locales import Wording

_TRADITIONAL_CHINESE = 3  # the face's place in the collection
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
    """As TrueType, whose glyphs are simply copied into each PDF. Noto's own CFF ones would be run as
    programs several times for each file, which takes five times as long as all the rest.
    """
    with TTFont(str(FONT_PATH), fontNumber=_TRADITIONAL_CHINESE, lazy=True) as noto:
        known, outlines, em = noto.getBestCmap(), noto.getGlyphSet(), noto["head"].unitsPerEm
        names = {code: known[code] for code in sorted(map(ord, characters)) if code in known}
        glyphs, metrics = {}, {}
        for name in dict.fromkeys([".notdef", *names.values()]):
            pen = TTGlyphPen(None)
            outlines[name].draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
            glyphs[name], metrics[name] = pen.glyph(), noto["hmtx"][name]
        builder = FontBuilder(em, isTTF=True)
        builder.setupGlyphOrder(list(glyphs))
        builder.setupCharacterMap(names)
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics(metrics)
        builder.setupHorizontalHeader(ascent=noto["hhea"].ascent, descent=noto["hhea"].descent)
    builder.setupNameTable({"familyName": "Noto Sans CJK TC", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(path)
    return {chr(code): metrics[name][0] / em for code, name in names.items()}
