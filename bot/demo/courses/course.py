"""A course is steps, and a step is hints. Their words are `demo.step.<key>` and `demo.hint.<key>` in locales.

A hint may say {name} (who should act) and {button}. With `demo.example.<key>` it offers a sentence to type.
"""

from collections.abc import Callable
from dataclasses import dataclass

from bot.demo.progress import Progress
from bot.township.township import Township


@dataclass(frozen=True)
class Hint:
    key: str
    who: str | Callable[[Progress], str | None]  # a part; a function that gives None passes the hint over
    button: str | Callable[[Township], str] | None = None  # to point at: its label's locale key, or its label
    in_group: bool = False
    control: str | None = None  # the id of one of the page's own controls, likewise
    names: Callable[[Progress], dict[str, str]] = lambda _: {}  # more for its words and example, as {number}

    def part(self, progress: Progress) -> str | None:
        return self.who if isinstance(self.who, str) else self.who(progress)

    def label(self, township: Township) -> str | None:
        if isinstance(self.button, str):
            return township.t(self.button, count="…")
        return self.button(township) if self.button else None


@dataclass(frozen=True)
class Lesson:
    key: str
    done: Callable[[Progress], bool]
    hints: tuple[Hint, ...]  # the first that applies is shown, so the last must always apply


@dataclass(frozen=True)
class Course:
    steps: tuple[Lesson, ...]
    farewell: Hint


def only(part: str, when: Callable[[Progress], object]) -> Callable[[Progress], str | None]:
    return lambda progress: part if when(progress) else None
