"""A form's declaration, which gives it its questions, its validation and its printed table.

Its words are `form.<name>.title` and, for each field, `form.<name>.<key>.label`, `.ask` and
`.options.<option>` in locales. A field that several forms share has them under `field.<key>`.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar

from bot.problem import Problem
from bot.township.township import Township

if TYPE_CHECKING:
    from bot.flows.session import FormSession

Answers = dict[str, Any]  # JSON throughout


@dataclass(frozen=True)
class Field:
    key: str
    _: KW_ONLY
    required: bool = False
    asked: bool = True  # if not, it is only shown, and can be corrected
    when: Callable[[Answers], object] | None = None  # it applies only if this holds
    clinical: bool = False  # it asks about injuries, so only word of someone trapped is a cry for help
    first_page: int = 18  # options shown before "more"

    prompt: ClassVar[str] = "flow.type"  # for a field with no `ask` of its own
    distinctive: ClassVar[bool] = False  # text that fits it can mean nothing else, whatever was asked
    fixed: ClassVar[bool] = False  # worked out by the bot, so shown but never offered for correction

    def parse(self, text: str, filled: "Filled") -> Any:
        """The answer that this text gives. Raises a Problem that says what would fit."""
        raise Problem("flow.use_buttons")

    def fits(self, text: str, filled: "Filled") -> bool:
        try:
            self.parse(text, filled)
        except Problem:
            return False
        return True

    def options(self, filled: "Filled") -> dict[str, str]:
        """Its buttons: a label for each option."""
        return {}

    def chosen(self, option: str, filled: "Filled") -> Any:
        return option

    def merge(self, old: Any, new: Any) -> Any:
        """What a second answer does to the first."""
        return new

    def show(self, answer: Any, filled: "Filled") -> str:
        return str(answer)


@dataclass(frozen=True)
class Form:
    name: str
    fields: tuple[Field, ...]
    catch_all: str | None = None  # the text field for words that fit nowhere else
    understand: Callable[["FormSession", str], bool] | None = None  # sees text first; True if it placed it
    check: Callable[["Filled"], None] | None = None  # raises a Problem when answers contradict each other

    def __post_init__(self) -> None:
        keys = [each.key for each in self.fields]
        if len(set(keys)) < len(keys):
            raise ValueError(f"the form {self.name} has two fields with one key")
        if self.catch_all not in (None, *keys):
            raise ValueError(f"the form {self.name} has no field {self.catch_all} to catch all")

    def __getitem__(self, key: str) -> Field:
        return {each.key: each for each in self.fields}[key]


@dataclass
class Filled:
    """A form with answers, and what it takes to word them."""

    form: Form
    answers: Answers
    township: Township
    now: datetime
    picks: dict[str, list[tuple[str, str]]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.township.t(f"form.{self.form.name}.title")

    @property
    def fields(self) -> list[Field]:
        """Those that apply, given the answers so far."""
        return [each for each in self.form.fields if each.when is None or each.when(self.answers)]

    @property
    def values(self) -> Answers:
        """Without answers to questions that no longer apply."""
        return {each.key: self.answers[each.key] for each in self.fields if each.key in self.answers}

    def word(self, of: Field, part: str, **values: object) -> str:
        """Empty if locales has none."""
        t = self.township.t
        keys = (f"form.{self.form.name}.{of.key}.{part}", f"field.{of.key}.{part}")
        return next((t(key, **values) for key in keys if key in t), "")

    def label(self, of: Field) -> str:
        return self.word(of, "label")

    def shown(self, key: str) -> str:
        """Empty when nobody answered, which is not the same as zero."""
        return self.form[key].show(self.answers[key], self) if key in self.answers else ""

    def table(self) -> list[tuple[str, str]]:
        """A label and an answer for each field that applies."""
        return [(self.label(each), self.shown(each.key)) for each in self.fields]

    def summary(self) -> list[str]:
        """A line for each answer, for the chat."""
        t = self.township.t
        return [t("flow.line", label=label, answer=answer) for label, answer in self.table() if answer]
