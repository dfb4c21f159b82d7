"""Who was hurt, what was damaged, and the relief paid for it."""

from collections.abc import Callable

from bot.flows.choices import Choice, VillageChoice, YesNo
from bot.flows.fields import Day, IdNumber, Number, Phone, Text, When
from bot.flows.form import Answers, Filled, Form
from bot.flows.forms.shelters import PickOrName
from bot.problem import Problem
from storage.loss_kinds import DAMAGE_KINDS, FARM_FIGURES, STATES, WERE_TRAPPED

SEX = Choice("sex", ("male", "female"), worded_by="sex")
NOTE = Text("note", longest=300, asked=False)
STAGE = Choice("stage", ("first", "follow_up", "final"), worded_by="report_stage", required=True)


def given(key: str, *options: object) -> Callable[[Answers], bool]:
    """For a field that applies when another has one of these answers."""
    return lambda answers: answers.get(key) in options


_HURT = given("state", "dead", "seriously_injured", "lightly_injured")
_FOUND = given("state", "dead", "seriously_injured", "lightly_injured", "safe")
_HOUSE = given("kind", "houses_destroyed", "houses_half_destroyed")
_HOME = given("kind", "houses_destroyed", "houses_half_destroyed", "households_flooded")


def _in_hospital(answers: Answers) -> bool:
    return _FOUND(answers) and answers.get("went") == "hospital"


def _may_be_a_passer_by(answers: Answers) -> bool:
    """`ask_among` is set while the case is a rescue with people in it who are not yet registered."""
    unsure = "ask_among" in answers and answers.get("state") not in (None, *WERE_TRAPPED)
    return unsure or "among_trapped" in answers


def _some_figure(filled: Filled) -> None:
    if not any(key in filled.answers for key in FARM_FIGURES):
        raise Problem("losses.no_figure")


CASUALTY = Form(
    "casualty",
    (
        Text("name", longest=60, required=True),
        Choice("state", STATES, worded_by="loss", required=True),
        YesNo("among_trapped", required=True, when=_may_be_a_passer_by),
        Choice("went", ("hospital", "shelter", "home", "elsewhere"), when=_FOUND),
        PickOrName("hospital", required=True, first_page=6, when=_in_hospital),
        When("sent_at", required=True, when=_in_hospital),
        Text("went_to", longest=60, when=given("went", "shelter", "elsewhere")),
        Choice("triage", ("1", "2", "3", "dead"), when=_HURT),
        SEX,
        Number("age", most=130),
        Text("cause", longest=200, clinical=True),
        IdNumber("id_number"),
        Day("born"),
        Phone("phone"),
        Text("address", longest=100),
        VillageChoice("village"),
        Text("handling", longest=300),
        YesNo("namesake", asked=False, when=lambda answers: "namesake" in answers),
        NOTE,
    ),
)

DAMAGE = Form(
    "damage",
    (
        Choice("kind", DAMAGE_KINDS, worded_by="loss", required=True),
        Number(
            "households",
            presets=(1, 2, 3, 5, 10),
            least=1,
            most=9999,
            required=True,
            when=given("kind", "households_flooded"),
        ),
        YesNo("uninhabitable", when=given("kind", "houses_half_destroyed")),
        Text("name", longest=40, when=_HOME),
        Text("facility", longest=60, when=given("kind", "schools", "car_parks", "markets")),
        Text("address", longest=100),
        VillageChoice("village"),
        Text("extent", longest=300),
        Choice("structure", ("concrete", "brick", "steel", "wood", "other"), when=_HOUSE),
        Number("floor_area", whole=False, when=_HOUSE),
        Phone("phone", when=_HOME),
        IdNumber("id_number", when=_HOME),
        Day("born", when=_HOME),
        Text("handling", longest=300),
        NOTE,
    ),
)

FARM_LOSS = Form(
    "farm_loss",
    (
        VillageChoice("village", required=True),
        Text("produce", longest=60),
        *(Number(key, presets=(0,), whole=False) for key in FARM_FIGURES),
        Text("name", longest=40),
        NOTE,
    ),
    check=_some_figure,
)

RELIEF_PAYMENT = Form(
    "relief_payment",
    (
        Number("amount", least=1, most=100_000_000, required=True),
        Day("paid_on", required=True),
        Text("recipient", longest=40),
        NOTE,
    ),
)
