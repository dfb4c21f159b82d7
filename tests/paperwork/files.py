"""Reads the forms back, with no office suite."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from urllib.parse import unquote

from defusedxml import ElementTree
from python_calamine import CalamineWorkbook

_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class File:
    name: str
    content: bytes

    def part(self, name):
        return zipfile.ZipFile(io.BytesIO(self.content)).read(name)

    @property
    def parts(self):
        return zipfile.ZipFile(io.BytesIO(self.content)).namelist()

    def __getitem__(self, words):
        """The one file in this archive that has all these words in its name."""
        (name,) = [name for name in self.parts if all(word in name for word in words.split())]
        return File(name, self.part(name))

    @property
    def rows(self):
        """Of every table. A blank is an empty string."""
        if self.name.endswith(".xlsx"):
            book = CalamineWorkbook.from_filelike(io.BytesIO(self.content))
            return [row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()]
        body = ElementTree.fromstring(self.part("content.xml"))
        return [
            ["\n".join(_paragraphs(cell)) for cell in row.iter(f"{_TABLE}table-cell")]
            for row in body.iter(f"{_TABLE}table-row")
        ]

    def row(self, words):
        """The first that has a cell of just these words."""
        return next(row for row in self.rows if words in row)

    def beside(self, label):
        row = self.row(label)
        return row[row.index(label) + 1]

    @property
    def text(self):
        if self.name.endswith(".pdf"):
            return "\n".join(self.sheets)
        if self.name.endswith(".xlsx"):
            return "\n".join(str(cell) for row in self.rows for cell in row)
        return "\n".join(_paragraphs(ElementTree.fromstring(self.part("content.xml"))))

    @property
    def sheets(self):
        """The text on each sheet of a PDF."""
        streams = list(map(_inflated, re.findall(rb"stream\n(.*?)\nendstream", self.content, re.DOTALL)))
        table = next(stream for stream in streams if b"beginbfchar" in stream)
        pairs = re.findall(r"<(\w{4})> <(\w+)>", table.decode().partition("beginbfchar")[2])
        characters = {int(code, 16): bytes.fromhex(utf16).decode("utf-16-be") for code, utf16 in pairs}
        drawn = [re.findall(rb"Td \(((?:\\.|[^\\)])*)\) Tj", stream, re.DOTALL) for stream in streams]
        return ["\n".join(_decoded(line, characters) for line in lines) for lines in drawn if lines]

    def __contains__(self, words):
        return words in self.text


def _paragraphs(element):
    return ["".join(each.itertext()) for each in element.iter() if each.tag in (f"{_TEXT}p", f"{_TEXT}h")]


def _inflated(stream):
    try:
        return zlib.decompress(stream)
    except zlib.error:
        return stream


def _decoded(line, characters):
    codes = re.sub(rb"\\(.)", lambda escape: b"\r" if escape[1] == b"r" else escape[1], line, flags=re.DOTALL)
    return "".join(characters[int.from_bytes(codes[n : n + 2])] for n in range(0, len(codes), 2))


async def received(actor, message=None):
    """The file in their latest message: attached on Telegram, behind a link on LINE."""
    message = message or actor.chat.last
    if message.filename:
        return File(message.filename, message.content)
    link = re.search(r"https://\S+/files/\S+", message.text)[0]
    status, _, content = await actor.platform.open(link)
    assert status == 200
    return File(unquote(link.partition("?")[0].rpartition("/")[2]), content)


async def fetch(actor, title, kind="ODT"):
    await actor.say(f"表單 {title}")
    await actor.press(kind)
    return await received(actor)


async def fetch_for(actor, case, title, kind="ODT"):
    await actor.say(f"/forms {case.number}")
    await actor.press(f"{title} {kind}")
    return await received(actor)
