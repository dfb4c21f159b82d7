"""PDF, for phones and the fax machine."""

import io
from typing import cast

from fpdf import FPDF
from fpdf.fonts import TTFFont

from bot.paperwork.page import FOOTER_POINTS, MARGIN, Page
from bot.paperwork.writers.pictures import develop
from bot.paperwork.writers.typeface import Typeface
from bot.paperwork.writers.typesetting import LaidOutPage, Typesetter, Words
from locales import Wording

_SHADE = 243  # pale enough to fax as white


def write(pages: list[Page], t: Wording, face: Typeface) -> bytes:
    pdf, prints = FPDF(format="A4"), develop(pages)
    pdf.add_font("face", fname=face.path)
    pdf.set_font("face")
    cast(TTFFont, pdf.current_font).ttfont.recalcBBoxes = False  # or it unpacks every glyph to measure it
    pdf.set_title(pages[0].title)
    pdf.set_lang(t.language)
    pdf.set_fill_color(_SHADE)
    for page in pages:
        setter = Typesetter(page, face, prints, t("paper.missing_photo"))
        sheets = setter.sheets()
        for number, sheet in enumerate(sheets, 1):
            count = t("paper.sheet_of", number=number, total=len(sheets))
            baseline, right = page.size[1] - MARGIN + 2, MARGIN + page.width
            if any("[U+" in words.text for words in sheet.words):
                sheet.words.append(Words(MARGIN, baseline + 4, t("paper.missing_characters"), FOOTER_POINTS))
            sheet.words += [
                Words(MARGIN, baseline, face.spelt(page.title), FOOTER_POINTS),
                Words(right - setter.width_of(count, FOOTER_POINTS), baseline, count, FOOTER_POINTS),
            ]
            pdf.add_page("landscape" if page.landscape else "portrait")
            _draw(pdf, sheet)
    return bytes(pdf.output())


def _draw(pdf: FPDF, sheet: LaidOutPage) -> None:
    """`text` prints exactly what it is given, where `cell` would read aliases and Markdown."""
    for box, shaded in sheet.frames:
        pdf.rect(*box, style="DF" if shaded else "D")
    for box, picture in sheet.pictures:
        pdf.image(io.BytesIO(picture.content), *box)
    for words in sheet.words:
        if words.text:
            pdf.set_font_size(words.points)
            pdf.text(words.x, words.baseline, words.text)
