"""Words a list of case numbers that may be long."""

from locales import Wording

_MOST = 10


def some_numbers(t: Wording, numbers: list[str]) -> str:
    """The first few, and how many there are in all."""
    shown = t.join(numbers[:_MOST])
    return t("list.some_cases", numbers=shown, count=len(numbers)) if numbers[_MOST:] else shown
