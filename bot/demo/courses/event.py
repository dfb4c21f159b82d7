"""The second course: the centre from its opening to its close."""

from collections.abc import Callable

from bot.demo.cast import PARTS
from bot.demo.courses.course import Course, Hint, Lesson, only
from bot.demo.progress import Progress
from bot.eoc.callouts.calling import ACTIVATION
from bot.township.township import Township


def _lacking(form: str, field: str) -> Callable[[Progress], str | None]:
    return lambda progress: progress.lacking(form, field)


def _send(key: str, form: str) -> Hint:
    return Hint(key, lambda progress: progress.filling(form), "flow.send")


def _manager(state: str) -> Callable[[Progress], str | None]:
    return lambda p: p.shelter[1] if p.shelter and p.shelter[0].state == state else None


def _silent_manager(progress: Progress) -> str | None:
    manager = _manager("ordered")(progress)
    return manager if manager and progress.called[manager] - {ACTIVATION} else None


def _fill_in_the_summary(township: Township) -> str:
    title = township.t("form.damage_summary.title")
    return township.t("owed.fill_named", title=title, who=PARTS["duty"].unit)


# Ahead of each later step's own too, for a trainee who has closed the centre early.
_OPENING = (
    Hint("hazard", _lacking("activation", "hazard"), "hazard.typhoon"),
    Hint("level", _lacking("activation", "level"), "form.activation.level.options.2"),
    Hint("name", _lacking("activation", "name")),
    _send("activation_send", "activation"),
    Hint("activate", only("commander", lambda p: not p.event)),
)

_STEPS = (
    Lesson(
        "activate",
        lambda p: "event.opened" in p.logged,
        (*_OPENING, Hint("activate", "commander")),
    ),
    Lesson(
        "sign_in",
        lambda p: "duty.signed_in" in p.logged,
        (
            *_OPENING,
            Hint(
                "acknowledge",
                only("duty", lambda p: ACTIVATION in p.called.get("duty", ())),
                "callout.button.acknowledge",
            ),
            Hint("sign_in", "duty", "command.signin.label"),
        ),
    ),
    Lesson(
        "summary",
        lambda p: p.summary_filed,
        (*_OPENING, _send("summary_send", "damage_summary"), Hint("due", "duty", _fill_in_the_summary)),
    ),
    Lesson(
        "shelter",
        lambda p: p.heads_counted,
        (
            *_OPENING,
            Hint("men", _lacking("head_count", "men")),
            Hint("women", _lacking("head_count", "women")),
            _send("count_send", "head_count"),
            Hint("count", _manager("open"), "shelter.button.count"),
            Hint("take_order", _silent_manager, "callout.button.acknowledge"),
            Hint("shelter_ready", _manager("ordered"), "shelter.button.shelter_opened"),
            Hint("which_shelter", _lacking("shelter_order", "shelter"), "demo.shelter.school"),
            Hint("manager", _lacking("shelter_order", "manager"), PARTS["warden"].name),
            _send("order_send", "shelter_order"),
            Hint("shelters", "commander", "shelter.button.order"),
        ),
    ),
    Lesson(
        "handover",
        lambda p: "handover.confirmed" in p.logged,
        (
            *_OPENING,
            Hint("take_over", lambda p: p.taker, "handover.confirm"),
            Hint("taker", _lacking("handover", "taker"), PARTS["deputy"].name),
            _send("handover_send", "handover"),
            Hint("handover", "duty"),
        ),
    ),
    Lesson(
        "deactivate",
        lambda p: "event.closed" in p.logged and not p.event,
        (Hint("deactivate", "commander", "closing.confirm"),),
    ),
)

COURSE = Course(_STEPS, Hint("closed", "commander", in_group=True, control="course-rescues"))
