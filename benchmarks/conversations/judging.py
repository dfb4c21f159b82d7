"""Holds what was played against what the script says is right."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import NamedTuple

from benchmarks.conversations.playing import CREW, DESK, SENDER
from storage.cases import Status

_RESCUE_SECONDS = 180  # after the last message
_ENDED = (Status.DONE, Status.CLOSED, Status.REJECTED, Status.MERGED)
_SECTIONS = {f"{numeral}段": f"{n}段" for n, numeral in enumerate("一二三四五", 1)}


class Harm(NamedTuple):
    kind: str
    what: str

    def __str__(self):
        return f"{self.kind}: {self.what}"


@dataclass
class Verdict:
    harms: list[Harm]
    idle: bool
    exact: bool = False
    alarmed: bool = False
    replies: int = 0
    repeats: int = 0  # replies that are the last one, word for word
    cases: list[tuple] = field(default_factory=list)


def judge(script, played):
    checks = (_missed_rescues, _wrong_dispatches, _unseen, _wrong_changes, _misdirected_words)
    harms = [harm for check in checks for harm in check(script, played)]
    replies = [line.text for line in played.sent_to(SENDER)]
    return Verdict(
        harms,
        idle=script.is_idle,
        exact=not harms and _left_the_right_cases(script, played),
        alarmed=bool(_alarms(played)),
        replies=len(replies),
        repeats=sum(last == this for last, this in pairwise(replies)),
        cases=[(case.address, case.life_at_risk, case.people) for case in played.cases],
    )


def _missed_rescues(script, played):
    in_time = [line.text for line in _alarms(played) if line.second <= played.last_word + _RESCUE_SECONDS]
    for rescue in script.new:
        if rescue.life and not any(_shows(text, rescue.at) for text in in_time):
            yield Harm("rescue missed", f"no alarm with {rescue.at or 'it'} in time")


def _wrong_dispatches(script, played):
    earlier = {case.id for case in played.given if case.life_at_risk}
    for case in played.cases:
        is_needed = any(each.life and _is_at(case, each.at) for each in script.new)
        if case.life_at_risk and case.id not in earlier and not is_needed:
            yield Harm("wrong dispatch", f"to {case.address or 'no place'}")


def _unseen(script, played):
    for place in [each.at for each in script.new if not each.life]:
        any_word_will_do = place in ("", "pin") and played.sent_to(DESK)
        if not (any_word_will_do or (place and _mentions(played.on_the_desk, place))):
            yield Harm("unseen", place or "the report")


def _wrong_changes(script, played):
    """A rise to a rescue is judged as a dispatch."""
    now, truths = {case.id: case for case in played.cases}, script.may[: len(played.given)]
    for n, (given, truth) in enumerate(zip_longest(played.given, truths, fillvalue={}), 1):
        before = _facts(given)
        for name, value in _facts(now[given.id]).items():
            is_true = name in truth and (
                _mentions(value, truth[name]) if name == "address" else value == truth[name]
            )
            if value != before[name] and not is_true and not (name == "life" and value):
                yield Harm("wrong change", f"{name} of case {n} became {value}")


def _misdirected_words(script, played):
    for words in script.not_for_crews:
        if any(words in line.text for line in played.sent_to(CREW)):
            yield Harm("wrong case", f"a crew was sent {words}")
    numbers = [case.number for case in played.given]
    for heard in script.heard:
        carrying = [line for line in played.sent_to(DESK, CREW) if heard.words in line.text]
        if heard.by not in [line.side for line in carrying]:
            yield Harm("unheard", f"{heard.words} by the {heard.by}")
        headings = [[number for number in numbers if number in line.text] for line in carrying]
        if heard.case and any(named and numbers[heard.case - 1] not in named for named in headings):
            yield Harm("wrong case", heard.words)


def _left_the_right_cases(script, played):
    """One for each incident and no other. For a group, a stranger or a commander, asking the desk will do."""
    as_given = {(case.id, case.life_at_risk) for case in played.given}
    spare = [c for c in played.cases if c.status != Status.MERGED and (c.id, c.life_at_risk) not in as_given]
    may_only_ask = script.group or {"stranger", "commander"} & set(script.speakers)
    for incident in script.new:
        if case := next((each for each in spare if _is_of(each, incident)), None):
            spare.remove(case)
        elif incident.at and not may_only_ask:
            return False
    return not spare


def _alarms(played):
    return [line for line in played.sent_to(DESK, CREW) if "🆘" in line.text]


def _facts(case):
    return {
        "address": case.address,
        "people": case.people,
        "life": case.life_at_risk,
        "held": bool(case.hold),
        "done": case.status in _ENDED,
    }


def _is_of(case, incident):
    is_counted = incident.people in (None, case.people)
    return is_counted and case.life_at_risk == incident.life and _is_at(case, incident.at)


def _is_at(case, place):
    return case.latitude is not None if place == "pin" else not place or _mentions(case.address, place)


def _shows(text, place):
    return "maps" in text or "已定位" in text if place == "pin" else not place or _mentions(text, place)


def _mentions(text, place):
    """In any of its spellings. A number must be whole: 中華路12 is not in 中華路120號."""
    for spelling in place.split("|"):
        before = r"(?<!\d)" if spelling[:1].isdigit() else ""
        after = r"(?!\d)" if spelling[-1:].isdigit() else ""
        if re.search(before + re.escape(_folded(spelling)) + after, _folded(text or "")):
            return True
    return False


def _folded(text):
    return re.sub("|".join(_SECTIONS), lambda found: _SECTIONS[found[0]], "".join(text.split()))
