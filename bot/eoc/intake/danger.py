"""The one danger policy: what a sign of danger may set off, by how sure it is and who gives it."""

from collections.abc import Callable, Collection
from enum import Enum, IntEnum, auto

from bot.reading.reports.remarks import (
    is_foreign,
    read_remarks,
    without_idle_cries,
    without_questions,
    without_the_remote,
)
from bot.reading.reports.sentence import Reading
from storage.tellings import Opinion, Origin


class Sign(IntEnum):
    NONE = 0
    FAINT = 1  # the past, a supposition, the news, another township, or a learnt guess with no place
    WEAK = 2  # a learnt guess with a place, a rule without one, a question, a foreign language, the model
    FOUND = 3  # by a rule, and with a place
    CERTAIN = 4


class Voice(Enum):
    DIRECT = auto()  # the roster to the bot, 代報, a crew
    GROUP = auto()  # the roster, in a group
    UNCHECKED = auto()  # a commander or clerk talking, a stranger, EMIC, a forward, another form


class Response(IntEnum):
    NOTHING = 0
    TELL = 1  # the desk reads it
    ALARM = 2  # the desk is rung until someone answers
    ALARM_THEN_DISPATCH = 3  # and rescuers go if nobody does
    DISPATCH = 4


VOICES = dict.fromkeys(Origin, Voice.UNCHECKED) | {
    Origin.REPORT: Voice.DIRECT,
    Origin.CALL: Voice.DIRECT,
    Origin.GROUP: Voice.GROUP,
}
_POLICY = {
    Voice.DIRECT: {Sign.CERTAIN: Response.DISPATCH, Sign.FOUND: Response.ALARM_THEN_DISPATCH},
    Voice.GROUP: {Sign.CERTAIN: Response.DISPATCH, Sign.FOUND: Response.ALARM},
    Voice.UNCHECKED: {Sign.CERTAIN: Response.ALARM, Sign.FOUND: Response.ALARM},
}
_FROM_ANYONE = {Sign.WEAK: Response.ALARM, Sign.FAINT: Response.TELL, Sign.NONE: Response.NOTHING}
_SUSPECTS, _DOUBTS = 0.9, 0.05  # the model's chance of danger; docs/model.md says how they were chosen


def response(voice: Voice, sign: Sign, *, exact_place: bool) -> Response:
    """`exact_place`: a house or a pin, and not a presumed one."""
    wanted = (_POLICY[voice] | _FROM_ANYONE)[sign]
    return wanted if exact_place or voice is not Voice.GROUP else min(wanted, Response.ALARM)


def opinion_of(chance: float) -> Opinion:
    return (
        Opinion.DANGER if chance >= _SUSPECTS else Opinion.HARMLESS if chance <= _DOUBTS else Opinion.UNSURE
    )


def reconsidered(sign: Sign, opinions: Collection[Opinion | None], *, elsewhere: bool) -> Sign:
    """The rules' sign, with the model's opinion of each message. It raises only as far as an alarm."""
    if Opinion.DANGER in opinions:
        return max(sign, Sign.FAINT if elsewhere else Sign.WEAK)
    return Sign.FOUND if sign is Sign.CERTAIN and set(opinions) == {Opinion.HARMLESS} else sign


def sign_of(text: str, read: Callable[[str], Reading], *, placed: bool) -> Sign:
    """Danger counts in full only if it is still there without the questions, memories and hearsay."""
    reading, near = read(text), without_the_remote(text)
    present = read(near)
    if not present.danger or reading.elsewhere:
        if is_foreign(text) or (
            read_remarks(near).grave and not (reading.elsewhere or read_remarks(near).asks)
        ):
            return Sign.WEAK
        is_at_a_house = reading.address_kind == "house" and not reading.elsewhere
        return Sign.NONE if not reading.danger else Sign.WEAK if is_at_a_house else Sign.FAINT
    stated, told = read(without_questions(near)), near.replace(present.address or "\n", " ")
    is_meant = without_idle_cries(told) == told or bool(read(without_idle_cries(told)).danger)
    said = read_remarks(near)
    if (said.freed or (said.only_a_vehicle and not present.people)) and present.trapped and not said.grave:
        return Sign.WEAK  # they may be out already
    if is_meant and (stated.life_at_risk or (present.life_at_risk and present.address_kind == "house")):
        return Sign.CERTAIN
    if present.hunch and not (placed or present.address or read_remarks(near).grave):
        return Sign.FAINT
    return Sign.FOUND if is_meant and stated.danger and not stated.hunch and placed else Sign.WEAK
