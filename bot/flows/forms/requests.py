"""What the centre asks of outside bodies, and what comes back."""

from collections.abc import Callable
from datetime import datetime

from bot.flows.choices import Choice
from bot.flows.fields import Day, IdNumber, Number, Phone, Place, Text, When
from bot.flows.form import Filled, Form
from bot.flows.forms.losses import NOTE, SEX, STAGE, given
from bot.flows.forms.schedules import Composed
from bot.flows.forms.shelters import PickOrName, Tallied
from bot.problem import Problem
from storage.loss_kinds import HARMED

_TOLL = tuple(Tallied(kind, asked=False) for kind in HARMED)
_SOON = (0, 60, 120, 240)  # minutes from now


def _ends_after(start: str) -> Callable[[Filled], None]:
    def check(filled: Filled) -> None:
        times = [datetime.fromisoformat(filled.answers[k]) for k in (start, "until") if k in filled.answers]
        if times != sorted(times):
            raise Problem("request.ends_before_it_starts")

    return check


COUNTY_REPORT = Form(
    "county_report",
    (
        STAGE,
        Text("kind", longest=60, required=True),
        When("occurred_at", required=True),
        Text("location", longest=200, required=True),
        Text("cause", longest=500),
        *_TOLL,
        Text("harm", longest=500),
        Text("handling", longest=500),
        Choice("handled_by", ("township", "county")),
        Choice("support", ("military", "civic", "other"), many=True),
        Text("other_support", longest=200, when=lambda answers: "other" in answers.get("support", ())),
        Number("personnel", most=9999, asked=False),
        Number("vehicles", most=999, asked=False),
        Text("equipment", longest=200, asked=False),
        NOTE,
    ),
)

SUPPORT_REQUEST = Form(
    "support_request",
    (
        Choice("provider", ("county", "neighbour", "civic", "helicopter"), required=True),
        Text("body", longest=60, required=True, when=given("provider", "neighbour", "civic")),
        Text("needs", longest=500, required=True),
        Place("place", required=True),
        Text("landing", longest=200, when=given("provider", "helicopter")),
        Text("situation", longest=500),
        When("report_at", presets=_SOON, future=True),
        Text("contact", longest=40),
        Phone("phone"),
        NOTE,
    ),
)

TROOP_REQUEST = Form(
    "troop_request",
    (
        Choice("nature", ("asking", "informing"), required=True),
        Number("troops", presets=(10, 20, 30, 50, 100), least=1, most=9999, required=True),
        Text("task", longest=500, required=True),
        Text("location", longest=200, required=True),
        When("report_at", presets=_SOON, future=True, required=True),
        Text("report_place", longest=100),
        Text("equipment", longest=300),
        When("until", presets=(), future=True),
        Text("kind", longest=60),
        Text("applicant", longest=40),
        Text("contact", longest=40),
        Phone("phone"),
        NOTE,
    ),
    check=_ends_after("report_at"),
)

MEDICAL_NEEDS = Form(
    "medical_needs",
    (
        *_TOLL,
        Choice("wanted", ("team", "supplies", "counselling", "air", "land"), many=True, required=True),
        Text("needs", longest=500),
        Choice("traffic", ("open", "cut")),
        Choice("cover", ("staff", "hospital", "none", "other")),
        Text("deployed", longest=200),
        NOTE,
    ),
)

RESTRICTED_ZONE = Form(
    "restricted_zone",
    (
        Text("extent", longest=500, required=True),
        Text("reason", longest=500, required=True),
        When("starts_at", presets=_SOON, future=True, required=True),
        When("until", presets=(360, 720, 1440, 2880), future=True, required=True),
        Place("place"),
        NOTE,
    ),
    check=_ends_after("starts_at"),
)

ZONE_WARNING = Form(
    "zone_warning",
    (
        Text("name", longest=60, required=True),
        Text("conduct", longest=500, required=True),
        SEX,
        IdNumber("id_number"),
        Day("born"),
        Text("address", longest=100),
        Phone("phone"),
        Choice("hearing", ("waived", "offered")),
        When("at", required=True),
        Text("signed_by", longest=40),
    ),
)

PRESS_RELEASE = Form(
    "press_release",
    (
        Text("headline", longest=80, required=True, clinical=True),
        Composed("figures", asked=False),
        Text("words", longest=1000, clinical=True),
        Text("appeal", longest=300, clinical=True),
        Text("contact", longest=40),
        Phone("phone"),
    ),
)

REQUEST_ANSWER = Form(
    "request_answer",
    (
        Choice("outcome", ("granted", "partly", "refused", "noted"), required=True),
        Text("words", longest=500, grows=True),
        Text("informant", longest=60),
    ),
)
REQUEST_RETURN = Form("request_return", (Text("words", longest=500, grows=True),), catch_all="words")

REFERRAL = Form("referral", (PickOrName("body"), Text("emic_number", longest=30)))
