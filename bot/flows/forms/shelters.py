"""A shelter's details, the order to open it, and the registers and reports that it keeps."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, ClassVar

from bot.flows.choices import Choice, Pick, VillageChoice, YesNo
from bot.flows.fields import Day, IdNumber, Number, Phone, Place, Text, When
from bot.flows.form import Answers, Field, Filled, Form
from bot.problem import Problem

_LONGEST_NAME = 30
_AMONG = ("seniors", "children", "special_care")


@dataclass(frozen=True)
class PickOrName(Pick):
    """A name that is not on offer is taken as typed, with an empty id."""

    def parse(self, text: str, filled: Filled) -> Any:
        name = " ".join(text.split())
        if len(name) > _LONGEST_NAME:
            raise Problem("flow.too_long", most=_LONGEST_NAME)
        fits = [
            key for key, label in self.options(filled).items() if name in (label, label.partition("（")[0])
        ]
        if len(fits) > 1 or not re.search(r"[^\W\d]", name):
            raise Problem("flow.use_buttons")
        return self.chosen(fits[0], filled) if fits else {"id": "", "name": name}


def _heads(*, presets: tuple[int, ...], most: int) -> tuple[Field, ...]:
    return (
        *(Number(key, presets=presets, most=most, required=True) for key in ("men", "women")),
        *(Number(key, presets=presets, most=most) for key in _AMONG),
    )


def _total(answers: Answers) -> int:
    return int(answers["men"] + answers["women"])


def heads_add_up(filled: Filled) -> None:
    answers, total = filled.answers, _total(filled.answers)
    if max(answers.get("seniors", 0) + answers.get("children", 0), answers.get("special_care", 0)) > total:
        raise Problem("shelter.more_than_all", total=total)


def leaves_after_arriving(filled: Filled) -> None:
    """Within a minute, because a typed time has no seconds."""
    if left := filled.answers.get("left_at"):
        arrived = datetime.fromisoformat(filled.answers["arrived_at"])
        if datetime.fromisoformat(left) < arrived - timedelta(minutes=1):
            raise Problem("shelter.left_before_arriving")


def is_somebody(filled: Filled) -> None:
    if not _total(filled.answers):
        raise Problem("shelter.nobody")
    heads_add_up(filled)


def household_makes_sense(filled: Filled) -> None:
    is_somebody(filled)
    leaves_after_arriving(filled)


def _has(key: str) -> Callable[[Answers], object]:
    return lambda answers: answers.get(key)


SHELTER = Form(
    "shelter",
    (
        Text("name", longest=80, required=True),
        Place("place", required=True),
        Number("capacity", least=1),
        VillageChoice(
            "village", when=lambda answers: not answers.get("place", {"village": 1}).get("village")
        ),
        Text("contact", longest=200),
        Text("phone", longest=200),
        YesNo("accessible"),
        Text("serves", longest=200, asked=False),
        Text("hazards", longest=200, asked=False),
    ),
)

_MANAGER = Pick("manager", required=True, first_page=8)
SHELTER_ORDER = Form(
    "shelter_order",
    (
        Pick("shelter", required=True, first_page=12),
        _MANAGER,
        Text("reason", longest=100, asked=False),
        YesNo("real", asked=False, when=lambda answers: "real" in answers),  # set only during a drill
    ),
)
SHELTER_MANAGER = Form("shelter_manager", (_MANAGER,))

HOUSEHOLD = Form(
    "household",
    (
        Text("name", longest=40, required=True),
        *_heads(presets=(0, 1, 2, 3, 4, 5), most=999),
        YesNo(
            "counted", required=True, when=lambda answers: "counted" in answers or "ask_counted" in answers
        ),
        Text("needs", longest=200, when=_has("special_care")),
        Phone("phone"),
        Text("address", longest=100),
        IdNumber("id_number"),
        Day("born"),
        Number("age", most=130, asked=False, when=lambda answers: "age" in answers),  # from an imported list
        Choice("sex", ("male", "female")),
        Text("family", longest=500),
        Text("relative", longest=40),
        Text("relative_phone", longest=30, when=_has("relative")),
        Choice("came", ("self", "brought")),
        Text("brought_by", longest=40, when=lambda answers: answers.get("came") == "brought"),
        Text("bed", longest=20),
        Choice("lodging", ("family", "single"), asked=False),
        Day("stricken_on", asked=False),
        Text("damage", longest=300, asked=False),
        Text("medical", longest=300, asked=False),
        Text("note", longest=300, asked=False),
        When("arrived_at", required=True),
        When("left_at", asked=False),
        Choice("left_by", ("self", "transport"), asked=False, when=_has("left_at")),
    ),
    check=household_makes_sense,
)

PART_LEAVING = Form(
    "part_left", (*_heads(presets=(0, 1, 2, 3), most=999), When("left_at", required=True)), check=is_somebody
)

HEAD_COUNT = Form("head_count", _heads(presets=(0,), most=99_999), check=heads_add_up)

SHELTER_STAFF = Form(
    "shelter_staff",
    (
        PickOrName("worker", required=True, first_page=6),
        Text(
            "post",
            longest=80,
            when=lambda answers: "post" in answers or not answers.get("worker", {}).get("id"),
        ),
        When("arrived_at", required=True),
        When("left_at", asked=False),
    ),
    check=leaves_after_arriving,
)

_QUANTITY = Number("quantity", least=1, required=True)
_NOTE = Text("note", longest=200, asked=False)

SUPPLY_RECEIVED = Form(
    "supply_received",
    (
        PickOrName("item", required=True),
        _QUANTITY,
        Text(
            "measure",
            longest=6,
            when=lambda answers: "measure" in answers or not answers.get("item", {}).get("id"),
        ),
        Choice("obtained", ("donated", "bought", "stock")),
        Text("supplier", longest=60),
        When("at", required=True),
        _NOTE,
    ),
)
SUPPLY_ISSUED = Form(
    "supply_issued",
    (
        Pick("item", required=True),
        _QUANTITY,
        Pick("household", first_page=6),
        When("at", required=True),
        _NOTE,
    ),
)
SUPPLY_LEFT = Form(
    "supply_left",
    (Pick("item", required=True), Number("quantity", required=True), Text("destination", longest=60), _NOTE),
)
SHORTAGE = Form("shortage", (Text("words", grows=True, longest=500, required=True),), catch_all="words")


@dataclass(frozen=True)
class Tallied(Number):
    """Worked out from the registers, so that a report always agrees with them."""

    fixed: ClassVar[bool] = True


@dataclass(frozen=True)
class ReportStage(Choice):
    fixed: ClassVar[bool] = True


def _recounted(answers: Answers) -> bool:
    return answers.get("agrees") is False


RECOUNT = ("agrees", "counted_men", "counted_women")
SHELTER_REPORT = Form(
    "shelter_report",
    (
        ReportStage("stage", ("interim", "final"), asked=False),
        *(Tallied(key, asked=False) for key in ("previous", "arrived", "left", "present")),
        *(Tallied(key, asked=False) for key in ("men", "women", *_AMONG, "taken_in")),
        YesNo("agrees", when=lambda answers: answers.get("stage") != "final"),
        *(Number(key, presets=(0,), most=99_999, required=True, when=_recounted) for key in RECOUNT[1:]),
        Text("needs", longest=300, when=_has("special_care")),
        Text("space", longest=100),
        Text("notes", longest=1000, grows=True),
        Text("visitors", longest=300, asked=False),
    ),
    catch_all="notes",
)
