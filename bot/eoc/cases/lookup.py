"""Finding a case by its number, or the case that it was merged into."""

import re
import unicodedata

from bot.eoc.centre import Centre
from bot.problem import Problem
from storage.cases import Case, Status

_NUMBER = re.compile(r"#?(?:(\d{2,3})\s*[-–—_ ]\s*)?(\d{1,6})")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(unicodedata.normalize("NFKC", text).strip()))


async def survivor(centre: Centre, case: Case) -> Case:
    return (
        await Case.get(centre.db, case.merged_into)
        if case.status == Status.MERGED and case.merged_into
        else case
    )


async def case_numbered(centre: Centre, text: str) -> Case:
    """Finds the case written as `115-0001`, `115-1` or just `1`."""
    number = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not number:
        raise Problem("case.not_a_number")
    if case := await Case.numbered(centre.db, int(number[1]) if number[1] else None, int(number[2])):
        return case
    raise Problem("case.no_such", number=number[0])
