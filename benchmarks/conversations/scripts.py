"""A conversation and its right outcome, as one line of a file gives them."""

from typing import Literal

from pydantic import BaseModel, ValidationError

Speaker = Literal[
    "chief", "chief2", "chief3", "police", "volunteer", "clerk", "commander", "stranger", "crew"
]


class Unreadable(Exception):
    pass


class Given(BaseModel):
    """A case that is filed and approved beforehand."""

    text: str
    by: Speaker = "chief2"
    taken: bool = True


class Incident(BaseModel):
    at: str  # spellings of its place, parted by |; or "pin"; or empty if none was said
    life: bool = False
    people: int | None = None


class Heard(BaseModel):
    words: str
    by: Literal["desk", "crew"]
    case: int | None = None  # which of the given cases, from 1


class Script(BaseModel):
    id: str
    say: list[tuple[Speaker, float, str]]  # who, seconds since the last message, what
    group: bool = False
    given: list[Given] = []
    new: list[Incident] = []
    may: list[dict[Literal["address", "people", "done", "held"], str | bool | int | None]] = []
    heard: list[Heard] = []
    not_for_crews: list[str] = []

    @property
    def speakers(self):
        return list(dict.fromkeys(who for who, _, _ in self.say))

    @property
    def is_idle(self):
        return not (self.new or self.given or self.heard)


def read(paths, only=()):
    found = []
    for path in paths:
        for number, line in enumerate(path.read_bytes().splitlines(), 1):
            try:
                found += [Script.model_validate_json(line)] if line.strip() else []
            except ValidationError as error:
                first = error.errors()[0]
                where = ", ".join([f"{path} line {number}", *map(str, first["loc"])])
                raise Unreadable(f"{where}: {first['msg']}") from None
    if unknown := set(only) - {each.id for each in found}:
        raise Unreadable(f"none has the id {', '.join(sorted(unknown))}")
    if not found:
        raise Unreadable("the files hold none")
    return [each for each in found if not only or each.id in only]
