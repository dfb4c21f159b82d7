"""The form engine. Any input goes to the field it fits, and the first thing missing is asked for."""

import copy
from contextlib import suppress
from datetime import datetime
from typing import Any, TypeVar

from bot.chat import Pin, token
from bot.flows.choices import Choice
from bot.flows.fields import Attachments, Phone, Place
from bot.flows.form import Field, Filled, Form
from bot.problem import Problem
from bot.reading.phones import read_phone
from bot.township.township import Township
from storage.drafts import Draft, Snapshot

F = TypeVar("F", bound=Field)
PAGE = 18  # options
_STEPS_BACK = 20


class FormSession(Filled):
    """Changes its draft in place. A method that raises a Problem has refused that input."""

    def __init__(self, form: Form, draft: Draft, township: Township, now: datetime) -> None:
        super().__init__(form, draft.answers, township, now, draft.options)
        self.draft = draft

    @property
    def missing(self) -> list[Field]:
        return [each for each in self.fields if each.required and each.key not in self.answers]

    @property
    def asking(self) -> Field | None:
        """Required fields come first, so that optional ones never hold anyone up."""
        passed = {*self.answers, *self.draft.skipped}
        corrected = [each for each in self.fields if each.key == self.draft.focus]
        optional = [each for each in self.fields if each.asked and each.key not in passed]
        return next(iter(corrected or self.missing or optional), None)

    @property
    def life_at_risk(self) -> bool:
        return self.answers.get("life_at_risk") is True or self.answers.get("category") == "trapped"

    def take_text(self, text: str) -> None:
        if self.form.understand and self.form.understand(self, text):
            return
        asking = self.asking
        refusal = Problem("flow.nothing_asked")
        others = [each for each in self.fields if each.distinctive and each.key not in self.answers]
        for field in sorted(filter(None, [asking, *others]), key=lambda each: not each.distinctive):
            try:
                self.answer(field.key, field.parse(text, self))
                return
            except Problem as problem:
                refusal = problem if field is asking else refusal
        mistyped = (
            asking and text.isascii() and not isinstance(asking, Attachments | Choice) and " " not in text
        )
        if not self.form.catch_all or self.draft.focus or mistyped:
            raise refusal
        self.add_words(text)

    def add_words(self, text: str) -> None:
        assert self.form.catch_all
        self.answer(self.form.catch_all, self.form[self.form.catch_all].parse(text, self))

    def take_pin(self, pin: Pin) -> None:
        place = self._field_for(Place, "flow.no_pin_wanted")
        self.answer(place.key, place.pinned(pin, self))

    def take_attachment(self, attachment_id: int) -> None:
        """Unless photos are being asked for, it joins the latest set, as the rest of an album must."""
        field = self._field_for(Attachments, "flow.no_photo_wanted")
        begun = [each for each in self.fields if isinstance(each, Attachments) and each.key in self.answers]
        self.answer((begun[-1] if begun and field is not self.asking else field).key, [attachment_id])

    def take_contact(self, name: str, phone: str) -> None:
        """A contact card fills the form's phone, and the caller's name with it, or else its `contact`."""
        keys = {each.key for each in self.fields}
        if "contact" in keys:
            self.answer("contact", f"{name[:60]} {read_phone(phone) or phone[:30]}".strip())
            return
        field = self._field_for(Phone, "flow.no_phone_wanted")
        self.answer(field.key, field.parse(phone, self))
        if name and "caller" in keys:
            self.guess("caller", name[:60])

    def choose(self, key: str, option_token: str) -> None:
        field = self._field(key)
        option = next((option for option in field.options(self) if token(option) == option_token), None)
        if option is None:
            raise Problem("flow.old_button")
        self.answer(key, field.chosen(option, self))

    def unchoose(self, key: str, option_token: str) -> None:
        """Takes one of many back."""
        field = self._field(key)
        dropped = [
            field.chosen(option, self) for option in field.options(self) if token(option) == option_token
        ]
        self.answers[key] = [each for each in self.answers.get(key, []) if [each] not in dropped]
        if not self.answers[key]:
            del self.answers[key]
        self.draft.focus = key

    def answer(self, key: str, new: Any) -> None:
        """A correction replaces the old answer; anything else adds to it, if the field allows."""
        field = self.form[key]
        many = isinstance(field, Choice) and field.many
        replaces = self.draft.focus == key and not many and not isinstance(field, Attachments)
        self.answers[key] = (
            field.merge(self.answers[key], new) if key in self.answers and not replaces else new
        )
        self.draft.focus = key if many else None
        with suppress(ValueError):
            self.draft.guessed.remove(key)

    def guess(self, key: str, new: Any) -> None:
        """Never overrules what the person chose."""
        if new is not None and (key not in self.answers or key in self.draft.guessed):
            self.answers[key] = new
            self.draft.guessed = list(dict.fromkeys([*self.draft.guessed, key]))

    def skip(self, key: str) -> None:
        """Moves on, keeping whatever answer it has."""
        field = self._field(key)
        if field.required and key not in self.answers:
            raise Problem("flow.required", label=self.label(field))
        self.draft.skipped = list(dict.fromkeys([*self.draft.skipped, key]))
        self.draft.focus = None

    def clear(self, key: str) -> None:
        self.answers.pop(self._field(key).key, None)
        self.draft.focus = None
        if not self.form[key].required:
            self.skip(key)

    def correct(self, key: str) -> None:
        self.draft.focus = self._field(key).key

    def page_of(self, key: str, option_token: str) -> int:
        field = self._field(key)
        tokens = [token(option) for option in field.options(self)]
        beyond = tokens.index(option_token) - field.first_page if option_token in tokens else -1
        return max(0, beyond // PAGE + 1)

    def snapshot(self) -> Snapshot:
        draft = self.draft
        return Snapshot(
            answers=copy.deepcopy(draft.answers), skipped=[*draft.skipped], guessed=[*draft.guessed]
        )

    def remember(self, before: Snapshot) -> None:
        """Makes whatever changed since the snapshot one step to go back over."""
        if before != self.snapshot():
            self.draft.history = [*self.draft.history, before][-_STEPS_BACK:]
            self.draft.step += 1

    def back(self) -> None:
        if self.draft.focus:
            self.draft.focus = None
        elif self.draft.history:
            self.restore(self.draft.history.pop())
        self.draft.step += 1

    def restore(self, step: Snapshot) -> None:
        self.answers.clear()
        self.answers.update(step.answers)
        self.draft.skipped, self.draft.guessed = step.skipped, step.guessed

    def check(self) -> None:
        if self.missing:
            raise Problem("flow.required", label=self.label(self.missing[0]))
        if self.form.check:
            self.form.check(self)

    def _field(self, key: str) -> Field:
        if found := [each for each in self.fields if each.key == key]:
            return found[0]
        raise Problem("flow.old_button")

    def _field_for(self, kind: type[F], otherwise: str) -> F:
        """The one being asked, or else the first that is empty, or else the first."""
        fitting = [each for each in self.fields if isinstance(each, kind)]
        if not fitting:
            raise Problem(otherwise)
        return min(fitting, key=lambda each: (each is not self.asking, each.key in self.answers))
