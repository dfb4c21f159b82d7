"""Shows a long list a page at a time."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from bot.chat import Button
from locales import Wording

Item = TypeVar("Item")


class ListPage(Generic[Item]):
    """Pages count from 0. A number past either end gives the nearest page, since lists shrink."""

    def __init__(self, everything: Sequence[Item], number: int, size: int) -> None:
        self._last = max(0, (len(everything) - 1) // size)
        self.number = max(0, min(number, self._last))
        self.items = list(everything[self.number * size : (self.number + 1) * size])

    def buttons(self, t: Wording, turn_to: Callable[[str, int], Button]) -> list[Button]:
        """上一頁 and 更多, where there is such a page. `turn_to` makes one from its label and page number."""
        neighbours = (("flow.previous", self.number - 1), ("flow.more", self.number + 1))
        return [turn_to(t(label), number) for label, number in neighbours if 0 <= number <= self._last]
