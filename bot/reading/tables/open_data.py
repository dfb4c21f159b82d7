"""JSON and XML as open-data portals publish them: a list of records, somewhere inside a wrapper."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, fromstring

from bot import limits
from bot.problem import Problem

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_XML = re.compile(r"\s*<([?!]|[a-zA-Z]|\w+>\s*<)")
_PAGE = re.compile(r"<(!doctype html|html|head|meta|table\b.*<t[dh]\b|workbook)\b", re.IGNORECASE | re.DOTALL)
_SPACE = re.compile(r"\s*")
_SCHEMAS = ("fields", "schema")  # they describe the columns
_GROUP = "group"  # the column for the key that each of several lists stood under

Fields = dict[str, str]


def is_open_data(text: str) -> bool:
    return bool(_JSON.match(text) or _XML.match(text))


def read_records(text: str) -> Iterator[list[str]]:
    """A header, and then a row for each record."""
    try:
        document = _from_json(text) if _JSON.match(text) else _from_xml(text)
        if isinstance(document, list) and all(isinstance(row, list) for row in document):
            return iter([[_text(cell) for cell in row] for row in document])
        records = _main_list(document)
    except RecursionError as error:
        raise Problem("table.unreadable") from error
    keys = list(dict.fromkeys(key for record in records for key in record))
    return ([record.get(key, "") for key in keys] for record in [{key: key for key in keys}, *records])


def _from_json(text: str) -> Any:
    """Also one record to a line. Numbers stay as they were written."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None, strict=False)
    documents, place = [], 0
    try:
        while (place := _after_space(text, place)) < len(text):
            document, place = decoder.raw_decode(text, place)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise Problem("table.broken", format="JSON", line=error.lineno) from error
    return documents[0] if len(documents) == 1 else documents


def _after_space(text: str, place: int) -> int:
    return found.end() if (found := _SPACE.match(text, place)) else place


def _from_xml(text: str) -> Any:
    if _PAGE.search(text[:2000]):
        raise Problem("table.web_page")
    if text.count("<") > 2 * limits.TABLE_CELLS:
        raise Problem("table.too_many_rows", most=limits.TABLE_ROWS)
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise Problem("table.broken", format="XML", line=error.position[0]) from error
    except DefusedXmlException as error:
        raise Problem("table.unreadable") from error
    counts = (Counter(map(_name, parent)) for parent in root.iter() if len(parent) > 1)
    return _as_json(root, {name for count in counts for name, times in count.items() if times > 1})


def _name(element: Element) -> str:
    """`<field name="地址">…</field>` is a 地址."""
    is_field = list(element.attrib) == ["name"] and [_local(each.tag) for each in element] in ([], ["value"])
    is_filled = len(element) or (element.text or "").strip()
    is_generic = _local(element.tag).lower() in ("field", "column", "col", "data", "simpledata")
    return element.attrib["name"] if is_field and (is_filled or is_generic) else _local(element.tag)


def _local(name: str) -> str:
    """Without its namespace, and with the characters that .NET wrote as `_x0028_`."""
    return re.sub("_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), name.rpartition("}")[2])


def _as_json(element: Element, repeated: set[str]) -> Any:
    if _name(element) != _local(element.tag):
        return "".join(element.itertext())
    attributes = {_local(key): value for key, value in element.attrib.items() if not key.startswith("{")}
    if not len(element) and ((element.text or "").strip() or not attributes):
        return element.text or ""
    children: defaultdict[str, list[Any]] = defaultdict(list)
    for child in element:
        children[_name(child)].append(_as_json(child, repeated))
    return attributes | {name: each if name in repeated else each[0] for name, each in children.items()}


def _main_list(document: Any) -> list[Fields]:
    """The list that holds the most, with any others like it, such as one for each township."""
    lists = list(_lists(document, "", {}))
    if not lists:
        return [_fields(document)] if isinstance(document, dict) else []
    weights: Counter[str] = Counter()
    for key, _, records in lists:
        weights[key] += sum(map(len, records))
    main = max(weights, key=weights.__getitem__)
    keys = {name for key, _, records in lists if key == main for record in records for name in record}
    alike = [each for each in lists if each[0] == main or 2 * len(keys & each[2][0].keys()) > len(keys)]
    is_grouped = len({key for key, _, _ in alike}) > 1
    return [
        record | _apart(outer | ({_GROUP: key} if is_grouped else {}), record, _GROUP)
        for key, outer, records in alike
        for record in records
    ]


def _lists(node: Any, key: str, outer: Fields) -> Iterator[tuple[str, Fields, list[Fields]]]:
    """Each list of records: its key, the fields of the records that it lies within, and its own."""
    if isinstance(node, dict) and not outer and _is_keyed_by_id(node):
        node = list(node.values())
    if isinstance(node, dict):
        for name, value in node.items():
            if name not in _SCHEMAS:
                yield from _lists(value, name, outer)
    elif isinstance(node, list) and (items := [item for item in node if isinstance(item, dict)]):
        if len(items) > limits.TABLE_ROWS:
            raise Problem("table.too_many_rows", most=limits.TABLE_ROWS)
        records = [_fields(item) for item in items]
        yield key, outer, records
        for item, record in zip(items, records, strict=True):
            yield from _lists(item, key, outer | record)


def _is_keyed_by_id(node: dict[str, Any]) -> bool:
    shapes = {frozenset(value) if isinstance(value, dict) else None for value in node.values()}
    return len(node) > 1 and len(shapes) == 1 and None not in shapes


def _fields(record: dict[str, Any]) -> Fields:
    """Flat. 管理人: {電話} is 管理人 電話, while a wrapper such as `properties` adds nothing to a name."""
    fields = {key: _text(value) for key, value in record.items() if not _is_nested(value)}
    is_wrapper = not fields
    for key, value in record.items():
        if isinstance(value, dict) and key not in _SCHEMAS:
            inner = _fields(value)
            says_whose = not is_wrapper and not key.isascii()
            fields |= _apart(inner, inner if says_whose else fields, key)
    return fields


def _apart(fields: Fields, taken: Fields, prefix: str) -> Fields:
    return {f"{prefix} {key}" if key in taken else key: value for key, value in fields.items()}


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(v, dict) for v in value))


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return "" if value is None else str(value)
