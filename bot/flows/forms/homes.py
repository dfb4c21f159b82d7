"""A flooded home: as its register keeps it, and as a clerk takes it down at the door."""

import re
from dataclasses import dataclass
from typing import ClassVar

from bot.flows.choices import VillageChoice, YesNo
from bot.flows.fields import Attachments, Day, Depth, IdNumber, Number, Phone, Text
from bot.flows.form import Answers, Field, Filled, Form
from bot.flows.session import FormSession
from bot.reading.lexicon import any_of

_NAME = re.compile(rf"{any_of('voice.surnames')}[\u4e00-\u9fff]{{1,2}}")


@dataclass(frozen=True)
class Approved(Number):
    fixed: ClassVar[bool] = True


@dataclass(frozen=True)
class PaidOn(Day):
    fixed: ClassVar[bool] = True


@dataclass(frozen=True)
class Separate(YesNo):
    fixed: ClassVar[bool] = True


def told_in(text: str, filled: Filled) -> Answers:
    """Of `中山路5號 80公分 王大明`, or any part of it. An address needs its house number."""
    reading, told = filled.township.read(text, filled.now), Answers()
    if reading.address and "號" in reading.address and len(reading.address) <= 100:
        told |= {"address": reading.address} | ({"village": reading.village} if reading.village else {})
        text = text.replace(reading.address, " ")
    for part in re.split(r"[\s,，、。]+", text.strip()):
        if _NAME.fullmatch(part):
            told["name"] = part
        elif "address" in told and part and _DEPTH.fits(part, filled):
            told["depth_cm"] = _DEPTH.parse(part, filled)
    return told | ({"depth_cm": reading.depth_cm} if reading.depth_cm is not None else {})


def _understand(session: FormSession, text: str) -> bool:
    told = {} if session.draft.focus else told_in(text, session)
    if "address" not in told | session.answers:
        return False
    for key, answer in told.items():
        session.answer(key, answer)
    return bool(told)


_DEPTH = Depth("depth_cm", presets=(30, 50, 80, 100, 150), most=2000, required=True)
_AT_THE_DOOR: tuple[Field, ...] = (
    Text("address", longest=100, required=True),
    _DEPTH,
    Attachments("photos"),
    VillageChoice("village"),
    Text("name", longest=100, asked=False),
    Phone("phone", asked=False),
    IdNumber("id_number", asked=False),
    Text("note", longest=300, asked=False),
)

HOME_ROUND = Form("home_round", _AT_THE_DOOR, understand=_understand)
FLOODED_HOME = Form(
    "flooded_home",
    (
        *_AT_THE_DOOR,
        Separate("separate", asked=False, when=lambda answers: "separate" in answers),
        Approved("amount", asked=False, when=lambda answers: "amount" in answers),
        PaidOn("paid_on", asked=False, when=lambda answers: "paid_on" in answers),
    ),
    understand=_understand,
)
