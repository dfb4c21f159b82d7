"""What to try next. To teach more: a step in STORY, with `demo.step.<key>` and `demo.hint.<key>` in locales.

A hint may say {name} (who should act) and {button}. With `demo.example.<key>` it offers a sentence to type.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bot.demo.cast import PARTS
from bot.demo.progress import Progress, crew_of, reached
from bot.township.township import Township
from storage.cases import Status

_BACKLOG = 20  # undecided cases


@dataclass(frozen=True)
class Hint:
    key: str
    who: str | Callable[[Progress], str | None]  # a part; a function that gives None passes the hint over
    button: str | None = None  # the locale key of a button's label, for the page to point at
    in_group: bool = False
    control: str | None = None  # the id of one of the page's own controls, likewise

    def part(self, progress: Progress) -> str | None:
        return self.who if isinstance(self.who, str) else self.who(progress)


@dataclass(frozen=True)
class Step:
    key: str
    done: Callable[[Progress], bool]
    hints: tuple[Hint, ...]  # the first that applies is shown, so the last must always apply


def _only(part: str, when: Callable[[Progress], object]) -> Callable[[Progress], str | None]:
    return lambda progress: part if when(progress) else None


def _redirect(when: Callable[[Progress], object] = lambda _: True) -> Hint:
    """For a case that has gone to a unit with nobody in the room, or that its unit declined."""
    return Hint("redirect", _only("commander", when), "case.button.redirect", in_group=True)


def _storm_left_a_backlog(progress: Progress) -> bool:
    return progress.storm_over and sum(case.status == Status.PENDING for case in progress.cases) >= _BACKLOG


def _rescue_is_worked(progress: Progress) -> bool:
    case = progress.rescue
    return case is not None and case.decided_at is not None and reached(case, Status.ACCEPTED)


_PLACE = Hint("place", lambda p: p.lacking("report", "place"), "flow.send_location")
_ABOVE_ALL = (  # a storm can be called at any step
    Hint("watch", _only("commander", lambda p: p.storm_raging), in_group=True),
    Hint("digest", _only("commander", _storm_left_a_backlog), "case.button.approve_all", in_group=True),
)
_FREE = Hint("free", "commander", in_group=True)

STORY = (
    Step(
        "report",
        lambda p: p.routine is not None,
        (
            Hint("kind", lambda p: p.lacking("report", "category"), "category_button.tree"),
            _PLACE,
            Hint("send", lambda p: p.filling("report"), "flow.send"),
            Hint("report", "chief", "command.report.label"),
        ),
    ),
    Step(
        "approve",
        lambda p: reached(p.routine, Status.ASSIGNED),
        (
            _redirect(when=lambda p: p.routine and p.routine.declined_by),
            Hint("approve", "commander", "case.button.approve", in_group=True),
        ),
    ),
    Step(
        "take",
        lambda p: reached(p.routine, Status.ACCEPTED),
        (Hint("take", lambda p: crew_of(p.routine), "order.button.accept"), _redirect()),
    ),
    Step(
        "finish",
        lambda p: reached(p.routine, Status.DONE),
        (
            Hint("outcome", lambda p: p.filling("finish"), "flow.send"),
            Hint("finish", lambda p: crew_of(p.routine), "order.button.finish"),
            _redirect(),
        ),
    ),
    Step("close", lambda p: reached(p.routine, Status.CLOSED), (Hint("close", "duty", "case.button.close"),)),
    Step(
        "rescue",
        _rescue_is_worked,
        (
            Hint(
                "confirm",
                _only("commander", lambda p: p.rescue and not p.rescue.decided_at),
                "case.button.approve",
            ),
            Hint("rescue_take", lambda p: crew_of(p.rescue), "order.button.accept"),
            _redirect(when=lambda p: p.rescue),
            _PLACE,
            Hint("rescue_send", lambda p: p.filling("report"), "flow.send"),
            Hint("rescue", "chief"),
        ),
    ),
    Step(
        "overdue",
        lambda p: p.clock_moved and "case.overdue" in p.happened,
        (
            Hint(
                "overdue",
                _only("commander", lambda p: any(c.is_open for c in p.cases)),
                in_group=True,
                control="skip-15",
            ),
            Hint("another", "chief", "command.report.label"),
        ),
    ),
    Step("storm", lambda p: p.storm_over, (Hint("storm", "commander", in_group=True, control="storm"),)),
)


def advice(progress: Progress, township: Township) -> dict[str, Any]:
    """The story's steps and the hint of the moment, as the page shows them."""
    t = township.t
    step = next((step for step in STORY if not step.done(progress)), None)
    hints = (*_ABOVE_ALL, *(step.hints if step else [_FREE]))
    hint, part = next((hint, PARTS[key]) for hint in hints if (key := hint.part(progress)))
    button = t(hint.button, count="…") if hint.button else None
    example = f"demo.example.{hint.key}"
    return {
        "steps": [
            {"name": t(f"demo.step.{s.key}"), "done": s.done(progress), "now": s is step} for s in STORY
        ],
        "key": hint.key,
        "text": t(f"demo.hint.{hint.key}", name=part.name(township), button=button),
        "example": t(example) if example in t else None,
        "part": part.key,
        "phone": "group" if hint.in_group else part.phone,
        "button": button,
        "control": hint.control,
    }
