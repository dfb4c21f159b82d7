"""The fourth course: a call taken at the desk, ranked there, and given to a team."""

from bot.demo.courses.course import Course, Hint, Lesson, only
from bot.demo.progress import Progress
from storage.cases import Case, Urgency


def _rescues(progress: Progress) -> list[Case]:
    return [case for case in progress.cases if case.life_at_risk and case.id in progress.typed_at_the_desk]


_CALL = Hint("desk_call", "duty", control="desk")
_STEPS = (
    Lesson("desk_call", lambda p: bool(_rescues(p)), (_CALL,)),
    Lesson(
        "desk_rank",
        lambda p: any(case.urgency != Urgency.URGENT or not case.is_open for case in _rescues(p)),
        (Hint("desk_rank", "duty"),),
    ),
    Lesson(
        "desk_give",
        lambda p: any(case.team_id or not case.is_open for case in _rescues(p)),
        (Hint("desk_team", only("duty", lambda p: not p.team)), Hint("desk_give", "duty")),
    ),
)

COURSE = Course(_STEPS, Hint("desk_done", "duty"))
