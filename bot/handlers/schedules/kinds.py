"""Declares a kind of scheduled report, with what is filled in before anyone is asked."""

import json
import zlib
from collections import defaultdict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace

from bot.chat import Button
from bot.flows.form import Answers, Filled, Form
from bot.flows.forms.schedules import DIFFERENCES
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import Handler
from bot.problem import Problem
from storage.entries import Entry
from storage.owed import Owed


@dataclass(frozen=True)
class Kind:
    form: Form
    nothing: Answers = field(default_factory=dict)  # what one press of `form.<name>.nothing` reports
    carry: Callable[[Answers], Answers] = dict  # what the next report starts with, from the last one
    pressing: Callable[[Answers], object] | None = None  # whether the EOC must hear of it at once
    shortcut: Callable[[Context, Owed], Button] | None = None  # one more button for its prompt
    receipt: Callable[[Turn, Owed, Entry], Awaitable[None]] | None = None  # in place of the usual one
    asks: Callable[[Context, Answers], str] | None = None  # words its prompt from what the bot knows
    # `(reported, known)` gives the known figures that a report contradicts. It then says so in `DIFFERENCES`.
    differences: Callable[[Answers, Answers], Answers] | None = None


KINDS: dict[str, Kind] = {}
_PREFILLS: defaultdict[str, list[Callable[[Context, Owed], Awaitable[Answers]]]] = defaultdict(list)


def prefill(form: Form) -> Callable[[Handler], Handler]:
    """`(context, owed) -> answers`, which overrule the last report's. A form may have any number of these.

    Leave out, or give None for, what nobody has reported. It runs for each prompt, so it must be quick.
    """

    def register(hook: Handler) -> Handler:
        _PREFILLS[form.name].append(hook)
        return hook

    return register


@dataclass(frozen=True)
class Proposal:
    """The report as it would stand if nobody changed a thing."""

    kind: Kind
    filled: Filled
    last: Entry | None
    known: Answers  # the part that the bot worked out

    @property
    def is_unchanged(self) -> bool:
        return self.last is not None and self.filled.values == self.last.answers

    @property
    def can_be_confirmed(self) -> bool:
        filled = self.filled
        if not filled.values:
            return False
        try:
            if filled.form.check:
                filled.form.check(filled)
        except Problem:
            return False
        return all(each.key in filled.answers for each in filled.fields if each.required)

    @property
    def nothing(self) -> Answers | None:
        """The answers of "nothing to report", unless the bot knows better."""
        nothing = self.kind.nothing
        if nothing and all(self.known.get(key, answer) == answer for key, answer in nothing.items()):
            return replace(self.filled, answers=self.known | nothing).values
        return None

    @property
    def fingerprint(self) -> int:
        """Goes on the button that confirms it, so that nobody signs figures they have not seen."""
        return zlib.crc32(json.dumps(self.filled.values, sort_keys=True).encode())


async def propose(context: Context, owed: Owed) -> Proposal:
    kind = KINDS[owed.form]
    known: Answers = {}
    for hook in _PREFILLS[owed.form]:
        known |= {key: answer for key, answer in (await hook(context, owed)).items() if answer is not None}
    last = next(reversed(await Entry.of(context.db, owed.form, owed.event_id, owed.subject)), None)
    carried = kind.carry(last.answers) if last else {}
    filled = Filled(kind.form, carried | known, context.township, context.now)
    note_differences(filled, known)
    return Proposal(kind, filled, last, known)


def note_differences(filled: Filled, known: Answers) -> Answers:
    """Words in the report itself where it contradicts the registers, and returns their figures there."""
    compare, t = KINDS[filled.form.name].differences, filled.township.t
    counted = compare(filled.answers, known) if compare else {}
    filled.answers.pop(DIFFERENCES, None)
    if counted:
        filled.answers[DIFFERENCES] = t.join(
            [
                t(
                    "owed.difference",
                    label=filled.label(filled.form[k]),
                    reported=filled.answers[k],
                    counted=n,
                )
                for k, n in counted.items()
            ]
        )
    return counted
