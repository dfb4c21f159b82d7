"""What to try next."""

from typing import Any

from bot.demo.cast import PARTS
from bot.demo.courses import case, event, rescues
from bot.demo.progress import Progress
from bot.township.township import Township

COURSES = {"case": case.COURSE, "event": event.COURSE, "rescues": rescues.COURSE}


def advice(progress: Progress, township: Township) -> dict[str, Any]:
    """The course's steps and the hint of the moment, as the page shows them."""
    t, course = township.t, COURSES[progress.course]
    step = next((step for step in course.steps if not step.done(progress)), None)
    hints = (*case.ABOVE_ALL, *(step.hints if step else [course.farewell]))
    hint, part = next((hint, PARTS[key]) for hint in hints if (key := hint.part(progress)))
    button, names = hint.label(township), hint.names(progress)
    example = f"demo.example.{hint.key}"
    return {
        "course": progress.course,
        "steps": [
            {"name": t(f"demo.step.{s.key}"), "done": s.done(progress), "now": s is step}
            for s in course.steps
        ],
        "key": hint.key,
        "text": t(f"demo.hint.{hint.key}", name=part.name(township), button=button, **names),
        "example": t(example, **names) if example in t else None,
        "part": part.key,
        "phone": "group" if hint.in_group else part.phone,
        "button": button,
        "control": hint.control,
    }
