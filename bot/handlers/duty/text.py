"""Words that several of the messages about duty share."""

from collections import Counter
from datetime import datetime

from bot.chat import clip, lines
from bot.eoc.cases import wording
from bot.handlers.cases import text as cases
from bot.handlers.core.context import Context
from storage.callouts import Callout
from storage.cases import Case
from storage.events import Event
from storage.log import LogLine
from storage.people import Person

_CASES_LISTED = 10


def heading(context: Context, event: Event) -> str:
    return context.t("event.heading", name=event.name, scale=scale(context, event))


def scale(context: Context, event: Event) -> str:
    return context.t(
        "event.scale", hazard=context.t(f"hazard.{event.hazard}"), level=context.t(f"level.{event.level}")
    )


def callout_title(context: Context, callout: Callout, event: Event | None) -> str:
    return "｜".join(
        filter(None, [callout.title or context.t(f"purpose.{callout.purpose}"), event.name if event else ""])
    )


def contact(person: Person) -> str:
    return " ".join(filter(None, [person.unit or person.village, clip(person.name, 20), person.phone]))


def picks(people: list[Person]) -> list[tuple[str, str]]:
    """For a `Pick`. Namesakes get their unit and the end of their number."""
    counts = Counter(person.name for person in people)
    return [(str(p.id), p.name if counts[p.name] == 1 else _told_apart(p)) for p in people]


def _told_apart(person: Person) -> str:
    return " ".join(filter(None, [person.name, person.unit, (person.phone or "")[-3:]]))


def hours(context: Context, start: datetime, end: datetime) -> str:
    return f"{context.time(start)}–{context.township.local(end):%H:%M}"


def some(context: Context, entries: list[str], room: int = 400) -> str:
    """As many as fit in that many characters, and a count of the rest."""
    shown: list[str] = []
    for entry in entries:
        room -= len(entry) + 2
        if room < 0 and shown:
            return context.t("list.and_more", some=context.t.join(shown), count=len(entries) - len(shown))
        shown.append(entry)
    return context.t.join(shown)


def instruction(context: Context, line: LogLine, most: int) -> str:
    words = clip(context.t("instructions.separator").join(filter(None, line.words.splitlines())), most)
    return context.t("instructions.entry", time=context.time(line.at), name=line.actor, words=words)


def case_list(context: Context, listed: list[Case]) -> str:
    """Rescues first, so that a long list never hides one behind a fallen tree."""
    first = sorted(listed, key=lambda case: case.rank)[:_CASES_LISTED]
    rest = len(listed) - len(first)
    return lines(
        *(_case_line(context, case) for case in first),
        context.t("list.more_cases", count=rest) if rest else "",
    )


def _case_line(context: Context, case: Case) -> str:
    standing = wording.state(context.township, case, context.now) if case.is_open else ""
    instruction = clip(" ".join(case.instruction.split()), 30)
    return lines(
        "｜".join(filter(None, [cases.one_line(context, case, 16), standing])),
        context.t("handover.case_instruction", words=instruction) if instruction else "",
    )
