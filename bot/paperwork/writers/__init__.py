"""Writes papers as files. A writer's library is imported only when its format is asked for."""

import gc
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal, get_args

from bot.paperwork.page import Page, Paper
from bot.reading.id_numbers import mask_id_numbers
from locales import Wording
from storage.folder import open_private

Format = Literal["odt", "pdf", "xlsx"]
FORMATS: tuple[Format, ...] = get_args(Format)
Writer = Callable[[list[Page]], bytes]

_WORTH_COLLECTING = 2**21  # bytes in a file
_LINE_ENDS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
_ACCENTED = re.compile("[A-\u024f\u1e00-\u1eff][\u0300-\u036f]+")
# What XML forbids, and what is invisible or turns the text round.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Accents are joined to their letters. Chinese is not normalised, which would change some names."""
    text = _ACCENTED.sub(lambda letter: unicodedata.normalize("NFC", letter[0]), text)
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub("", _LINE_ENDS.sub("\n", text).replace("\t", " "))


def fit_to_print(paper: Paper, *, with_id_numbers: bool) -> Paper:
    """Done to every word of every form, so that no form can forget either."""

    def change(text: str) -> str:
        return printable(text) if with_id_numbers else mask_id_numbers(printable(text))

    pages = [page.reworded(change) for page in paper.pages]
    sheets = pages if paper.sheets is paper.pages else [page.reworded(change) for page in paper.sheets]
    return replace(paper, pages=pages, sheets=sheets)


def pages_for(paper: Paper, kind: Format) -> list[Page]:
    return paper.sheets if kind == "xlsx" else paper.pages


def write(
    papers: Sequence[Paper], formats: Sequence[Format], folder: Path, t: Wording
) -> Iterator[tuple[Path, int]]:
    """Yields each file once it is written, with the number of forms in it."""
    with ExitStack() as stack:
        for kind in formats:
            writer = _writer(kind, papers, t, stack)
            for paper in papers:
                if pages := pages_for(paper, kind):
                    path = folder / paper.folder / f"{paper.name}.{kind}"
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with open_private(path) as file:
                        size = file.write(writer(pages))
                    if size > _WORTH_COLLECTING:
                        gc.collect()  # a document holds its photos in cycles, so they would pile up
                    yield path, len(pages)


def _writer(kind: Format, papers: Sequence[Paper], t: Wording, stack: ExitStack) -> Writer:
    if kind == "pdf":
        from bot.paperwork.writers import pdf, typeface

        face = stack.enter_context(typeface.cut_for(papers, t))
        return partial(pdf.write, t=t, face=face)
    if kind == "odt":
        from bot.paperwork.writers import odt

        return partial(odt.write, t=t)
    from bot.paperwork.writers import xlsx

    return partial(xlsx.write, t=t)
