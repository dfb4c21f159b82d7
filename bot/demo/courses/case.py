"""The first course: a case from its report to its close, a rescue, a correction, a doubt, and a storm."""

from collections.abc import Callable

from bot.demo.courses.course import Course, Hint, Lesson, only
from bot.demo.progress import Progress, crew_of, reached
from storage.cases import Status

_BACKLOG = 20  # undecided cases


def _redirect(when: Callable[[Progress], object] = lambda _: True) -> Hint:
    """For a case that has gone to a unit with nobody in the room, or that its unit declined."""
    return Hint("redirect", only("commander", when), "case.button.redirect", in_group=True)


def _storm_left_a_backlog(progress: Progress) -> bool:
    return progress.storm_over and sum(case.status == Status.PENDING for case in progress.cases) >= _BACKLOG


def _rescue_is_worked(progress: Progress) -> bool:
    case = progress.rescue
    return case is not None and case.decided_at is not None and reached(case, Status.ACCEPTED)


def _offered_to_finish(progress: Progress) -> str | None:
    case = progress.routine
    return progress.may_finish.get(case.id) if case else None


def _place_is_presumed(progress: Progress) -> str | None:
    part = progress.filling("report")
    return part if part and progress.drafts[part].answers.get("place", {}).get("presumed") else None


_PLACE = Hint("place", lambda p: p.lacking("report", "place"), "flow.send_location")
ABOVE_ALL = (  # a storm can be called at any step
    Hint("watch", only("commander", lambda p: p.storm_raging), in_group=True),
    Hint("digest", only("commander", _storm_left_a_backlog), "case.button.approve_all", in_group=True),
)

_STEPS = (
    Lesson(
        "report",
        lambda p: p.routine is not None,
        (
            Hint("kind", lambda p: p.lacking("report", "category"), "category_button.tree"),
            _PLACE,
            Hint("send", lambda p: p.filling("report"), "flow.send"),
            Hint("report", "chief"),
        ),
    ),
    Lesson(
        "approve",
        lambda p: reached(p.routine, Status.ASSIGNED),
        (
            _redirect(when=lambda p: p.routine and p.routine.declined_by),
            Hint("approve", "commander", "case.button.approve", in_group=True),
        ),
    ),
    Lesson(
        "take",
        lambda p: reached(p.routine, Status.ACCEPTED),
        (Hint("take", lambda p: crew_of(p.routine), "order.button.accept"), _redirect()),
    ),
    Lesson(
        "finish",
        lambda p: reached(p.routine, Status.DONE),
        (
            Hint("outcome", lambda p: p.filling("finish"), "flow.send"),
            Hint("offered", _offered_to_finish, "act.finish"),
            Hint("finish", lambda p: crew_of(p.routine)),
            _redirect(),
        ),
    ),
    Lesson(
        "close", lambda p: reached(p.routine, Status.CLOSED), (Hint("close", "duty", "case.button.close"),)
    ),
    Lesson(
        "rescue",
        _rescue_is_worked,
        (
            Hint(
                "confirm",
                only("commander", lambda p: p.rescue and not p.rescue.decided_at),
                "case.button.approve",
            ),
            Hint("rescue_take", lambda p: crew_of(p.rescue), "order.button.accept"),
            _redirect(when=lambda p: p.rescue),
            _PLACE,
            Hint("presumed", _place_is_presumed),
            Hint("rescue_send", lambda p: p.filling("report"), "flow.send"),
            Hint("rescue", "chief"),
        ),
    ),
    Lesson("correct", lambda p: "case.relocated" in p.logged or p.clock_moved, (Hint("correct", "chief"),)),
    Lesson(
        "unconfirmed",
        lambda p: "unconfirmed.settled" in p.logged or p.clock_moved,
        (
            Hint(
                "judge",
                only("duty", lambda p: "unconfirmed.raised" in p.logged),
                "unconfirmed.button.no_rescue",
            ),
            Hint("unclear", "chief"),
        ),
    ),
    Lesson(
        "overdue",
        lambda p: p.clock_moved and "case.overdue" in p.logged,
        (
            Hint(
                "overdue",
                only("commander", lambda p: any(c.is_open for c in p.cases)),
                in_group=True,
                control="skip-15",
            ),
            Hint("another", "chief", "command.report.label"),
        ),
    ),
    Lesson("storm", lambda p: p.storm_over, (Hint("storm", "commander", in_group=True, control="storm"),)),
)

COURSE = Course(_STEPS, Hint("free", "commander", in_group=True, control="course-event"))
