"""Whose each column is, where a row names several people."""

from bot.reading.synonyms import synonyms, without_brackets
from bot.reading.tables.layouts import Header, spelling


def people_in(header: Header, keys: tuple[str, ...]) -> list[int]:
    """The columns that name someone, from the left."""
    return sorted(place for key in keys for place in header.places.get(key, []))


def post_in(text: str) -> str:
    """What a header calls its person: 里長 for 里長姓名, and nothing for 姓名."""
    written = spelling(without_brackets(text))
    return written.removesuffix(next(filter(written.endswith, synonyms("table.words.name")), ""))


def columns_of(person: int, key: str, header: Header, people: list[int]) -> list[int]:
    """Their own columns of that key, best first."""
    columns = header.places.get(key, [])
    return [column for column in columns if _owner(column, columns, header, people) == person]


def shared_column(person: int, key: str, header: Header, people: list[int]) -> list[int]:
    """Such as the village. Lists that stand side by side each have their own."""
    best, *others = header.places[key]
    same = sorted([best, *(n for n in others if spelling(header.texts[n]) == spelling(header.texts[best]))])
    before, after = [n for n in same if n < person], [n for n in same if n > person]
    return before[-1:] if same[0] < people[0] or not after else after[:1]


def _owner(column: int, its_kind: list[int], header: Header, people: list[int]) -> int:
    """Whoever its header names, as in 里長電話, or else the name before it."""
    text = spelling(header.texts[column])
    twins = sorted(n for n in its_kind if spelling(header.texts[n]) == text)
    if len(twins) == len(people) and twins[0] > people[-1]:
        return people[twins.index(column)]  # 里長, 里幹事, 電話, 電話
    posts = {person: post for person in people if (post := post_in(header.texts[person])) and post in text}
    named = [person for person, post in posts.items() if len(post) == max(map(len, posts.values()))]
    before, after = [n for n in named or people if n < column], [n for n in named or people if n > column]
    comes_first = min(its_kind) < people[0] and max(its_kind) < people[-1]  # 職稱, 姓名, 職稱, 姓名
    return after[0] if after and (comes_first or not before) else before[-1]
