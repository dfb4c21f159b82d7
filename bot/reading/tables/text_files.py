"""Bytes of a text file, in whichever encoding an office computer saved it."""

import codecs
import re
from contextlib import suppress

from bot.problem import Problem

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_END_OF_FILE = "\x1a\x00"  # old programs mark it or pad it


def decode(content: bytes) -> str:
    """Lines end in `\\n`, whatever they ended in."""
    _refuse_a_stray_zero(content.rstrip(b"\0"))
    lines_read = 0
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            lines_read = max(lines_read, content.count(b"\n", 0, error.start))
        else:
            text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if lines_read:
        raise Problem("file.odd_character", line=lines_read + 1)
    raise Problem("file.encoding")


def _refuse_a_stray_zero(content: bytes) -> None:
    """In a file that is otherwise UTF-8, it would pass for a sign of UTF-16."""
    if 0 < 10 * content.count(0) < len(content):
        with suppress(UnicodeDecodeError):
            before = content.decode().partition("\0")[0]
            raise Problem("file.odd_character", line=before.count("\n") + 1)


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    start = content.rstrip(b"\0")[:4096]
    if b"\0" in start:  # unmarked UTF-16, in which every comma and line break has a zero byte
        return ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    return ["utf-8", *_declared(start), "cp950"]


def _declared(start: bytes) -> list[str]:
    """By an XML file. Big5 always means Microsoft's cp950, which is tried anyway."""
    found = re.match(rb"<\?xml[^>]*encoding=.(gb2312|gbk|gb18030)", start, re.IGNORECASE)
    return ["gb18030"] if found else []
