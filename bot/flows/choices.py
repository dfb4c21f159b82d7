"""The kinds of answer that are chosen from buttons. Typing a button's words works too."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any, ClassVar

from bot.flows.form import Field, Filled
from bot.problem import Problem
from bot.reading.places.villages import match_village


def plain(label: str) -> str:
    """Without the picture in front."""
    return re.sub(r"^[^\w(（]+", "", label)


def _bare(text: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", text)).casefold()


@dataclass(frozen=True)
class Choice(Field):
    """One of `keys`, or a list of them with `many`. `worded_by` names a table in locales to share."""

    keys: tuple[str, ...] = ()
    many: bool = False
    worded_by: str = ""

    prompt: ClassVar[str] = "flow.choose"

    def options(self, filled: Filled) -> dict[str, str]:
        if self.worded_by:
            return {key: filled.township.t(f"{self.worded_by}.{key}") for key in self.keys}
        return {key: filled.word(self, f"options.{key}") for key in self.keys}

    def parse(self, text: str, filled: Filled) -> Any:
        typed, labels = _bare(text), {key: _bare(label) for key, label in self.options(filled).items()}
        fits = [key for key, label in labels.items() if typed == label]
        fits = fits or [key for key, label in labels.items() if len(typed) > 1 and typed in label]
        if len(fits) != 1:
            raise Problem("flow.use_buttons")
        return self.chosen(fits[0], filled)

    def chosen(self, option: str, filled: Filled) -> Any:
        answer = self.stored(option, filled)
        return [answer] if self.many else answer

    def stored(self, option: str, filled: Filled) -> Any:
        return option

    def merge(self, old: Any, new: Any) -> Any:
        return old + [each for each in new if each not in old] if self.many else new

    def show(self, answer: Any, filled: Filled) -> str:
        return filled.township.t.join(
            [self.name(each, filled) for each in (answer if self.many else [answer])]
        )

    def name(self, answer: Any, filled: Filled) -> str:
        return plain(self.options(filled).get(answer, answer))


@dataclass(frozen=True)
class YesNo(Choice):
    """True or False."""

    def options(self, filled: Filled) -> dict[str, str]:
        return {
            key: filled.word(self, f"options.{key}") or filled.township.t(f"flow.{key}")
            for key in ("yes", "no")
        }

    def stored(self, option: str, filled: Filled) -> bool:
        return option == "yes"

    def name(self, answer: bool, filled: Filled) -> str:
        return super().name("yes" if answer else "no", filled)


@dataclass(frozen=True)
class UnitChoice(Choice):
    def options(self, filled: Filled) -> dict[str, str]:
        return {unit: unit for unit in filled.township.config.units}


@dataclass(frozen=True)
class VillageChoice(Choice):
    def options(self, filled: Filled) -> dict[str, str]:
        return {name: name for name in filled.township.area.village_names}

    def parse(self, text: str, filled: Filled) -> Any:
        if village := match_village(text, filled.township.area.village_names):
            return self.chosen(village, filled)
        raise Problem("flow.use_buttons")


@dataclass(frozen=True)
class Pick(Choice):
    """From options given when the draft starts, such as people. Kept as `{"id": …, "name": …}`."""

    def options(self, filled: Filled) -> dict[str, str]:
        return dict(filled.picks.get(self.key, []))

    def stored(self, option: str, filled: Filled) -> dict[str, str]:
        return {"id": option, "name": self.options(filled)[option]}

    def name(self, answer: dict[str, str], filled: Filled) -> str:
        return answer["name"]
