"""The columns of a roster file, and whose each is where a row holds several people."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from bot.chat import clip
from bot.problem import Problem
from bot.reading.phones import read_phone, split_phones
from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.reading.tables.column_owners import columns_of, people_in, post_in, shared_column
from bot.reading.tables.headers import cell_at, looks_like_a_phone, mostly, unknown_columns
from bot.reading.tables.layouts import Block, Header, Layout, listed, spelling
from bot.reading.tables.sheets import HEADER_WITHIN, Sheet
from bot.reading.tables.table import Row

_PEOPLE = ("name", "substitute", "relative")  # only the first is imported, but each may have a phone
_SHARED = ("unit", "office", "village", "town", "county")
_PHONE_AFTER_NAME = re.compile(r"([^\d(（]{2,}?)[\s:：]*[(（]?(\(?0\d[\d()\s#-]{7,})[)）]?")


def _split(header: Header, sheet: Sheet) -> list[Block]:
    header, names = _with_unheaded_phones(header, sheet), people_in(header, ("name",))
    people = sorted(people_in(header, _PEOPLE) + _strangers(header, sheet))
    parts = [_part(person, header, people, names) for person in names]
    if not names or any("phone" in part for part in parts):
        return parts
    return [_with_the_only_phone(part, header, people, names) for part in parts]


def _with_unheaded_phones(header: Header, sheet: Sheet) -> Header:
    """Where no header means a phone, a column is known by holding them."""
    if "phone" in header.places or "name" not in header.places:
        return header
    never = listed("column_never.roster")
    columns = [
        n
        for n in unknown_columns(header, sheet)
        if not any(word in spelling(cell_at(header.texts, n)) for word in never)
        and mostly(n, header, sheet, lambda cell: looks_like_a_phone(cell) and read_phone(cell))
    ]
    texts = header.texts + [""] * (max(columns, default=0) + 1 - len(header.texts))
    return Header(header.number, texts, header.places | {"phone": columns}) if columns else header


def _with_the_only_phone(part: Block, header: Header, people: list[int], names: list[int]) -> Block:
    """As in 姓名, 代理人, 電話. It stays someone else's only if its header says so."""
    (person,) = part.places["name"]
    others = [post for n in people if n not in names and (post := post_in(header.texts[n]))]
    places = {
        key: [
            n
            for n in _not_of_others(columns_of(person, key, header, names), person, header)
            if not any(post in spelling(header.texts[n]) for post in others)
        ]
        for key in ("phone", "extension")
    }
    if not places["phone"]:
        return part
    before = max((n for n in people if n < min(places["phone"])), default=person)
    doubt = {"phone_after": header.texts[before]} if before != person else {}
    return Block(
        {key: columns for key, columns in places.items() if columns} | part.places, part.given | doubt
    )


def _strangers(header: Header, sheet: Sheet) -> list[int]:
    """Columns that we do not know, but that name someone, who may have a phone of their own."""
    known = {place for places in header.places.values() for place in places}
    phones = [spelling(header.texts[place]) for place in header.places.get("phone", [])]
    unknown = {n: spelling(text) for n, text in enumerate(header.texts) if n not in known}
    places, posts = synonyms("roster_import.words.premises"), synonyms("roster_import.words.someone")
    return [
        n
        for n, text in unknown.items()
        if len(text) > 1 and not text.endswith(places)
        if any(phone.startswith(text) for phone in phones)  # 助理, and then 助理手機
        or (text.endswith(posts) and _holds_names(n, header, sheet))
    ]


def _holds_names(column: int, header: Header, sheet: Sheet) -> bool:
    cells = (cell_at(cells, column) for number, cells in sheet.rows.items() if number > header.number)
    return any(len(cell) > 1 and plain(cell).isalpha() for cell in islice(cells, HEADER_WITHIN))


def _part(person: int, header: Header, people: list[int], names: list[int]) -> Block:
    places = {"name": [person], "substitute": columns_of(person, "substitute", header, names)[:1]}
    for key in ("role", "title"):
        is_only_one = len(names) == len(header.places.get(key, [])) == 1
        places[key] = columns_of(person, key, header, names if is_only_one else people)[:1]
    for key in ("phone", "extension"):
        places[key] = _not_of_others(columns_of(person, key, header, people), person, header)
    places |= {key: shared_column(person, key, header, names) for key in _SHARED if key in header.places}
    if "unit" in places:
        places.pop("office", None)
    post = post_in(header.texts[person]).rstrip("123456789")
    given = {"post": post} if post.endswith(synonyms("roster_import.titles.in_headers")) else {}
    return Block({key: columns for key, columns in places.items() if columns}, given)


def _not_of_others(columns: list[int], person: int, header: Header) -> list[int]:
    """代理人電話 and 里幹事手機 are not the 里長's, even where no column names those people."""
    others = synonyms("column.roster.substitute") + synonyms("column.roster.relative")
    texts = {n: spelling(header.texts[n]) for n in [person, *sorted(columns)]}
    posts = {n: {w for w in synonyms("roster_import.titles.in_headers") if w in texts[n]} for n in texts}
    own = posts[person] or posts[min(columns, default=person)]
    return [n for n in columns if posts[n] <= own and not any(word in texts[n] for word in others)]


ROSTER = Layout(
    "roster",
    ("name",),
    ("role", "title", *_SHARED, "phone", "extension", "substitute", "relative"),
    usual=("role", "title", "unit", "office", "substitute"),
    people=_PEOPLE,
    split=_split,
)


def each_person(row: Row) -> Iterator[Row]:
    """A cell may list a unit's members, or hold a phone beside the name."""
    text = row["name"]
    names = (
        [text]
        if without_brackets(text) != text
        else re.split(r"[、，;；/／]|(?<=\S\S)\n(?=[^\s\d]{2})", text)
    )
    if len(names := [name.strip() for name in names if name.strip()] or [""]) == 1:
        yield _with_own_phone(row, names[0], row.cells.get("phone"))
        return
    columns = [phones for cell in row.cells.get("phone", []) if (phones := split_phones(cell))]
    if any(len(phones) != len(names) for phones in columns):
        raise Problem("roster_import.whose_phone", names=clip(text, 30))
    for n, name in enumerate(names):
        yield _with_own_phone(row, name, [phones[n] for phones in columns])


def _with_own_phone(row: Row, name: str, phones: list[str] | None) -> Row:
    if len(name) <= 100 and (found := _PHONE_AFTER_NAME.fullmatch(name)):
        name, phones = found[1], [found[2].rstrip(")"), *(phones or [])]
    return replace(row, cells=row.cells | {"name": [name]} | ({"phone": phones} if phones else {}))
