"""The field report, first-hand or taken by staff from a caller. Its questions follow the category."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot import limits
from bot.flows.choices import Choice, VillageChoice, YesNo
from bot.flows.fields import Attachments, Depth, Number, Phone, Place, Text, When
from bot.flows.form import Answers, Filled, Form
from bot.township.township import Township
from storage.cases import Report
from storage.categories import Category


@dataclass(frozen=True)
class CategoryChoice(Choice):
    def options(self, filled: Filled) -> dict[str, str]:
        """An unsure guess is offered first."""
        options = super().options(filled)
        return dict(sorted(options.items(), key=lambda option: option[0] != filled.answers.get("maybe")))


def of(*categories: Category) -> Callable[[Answers], bool]:
    return lambda answers: answers.get("category") in categories


def rescue(answers: Answers) -> bool:
    return answers.get("category") == Category.TRAPPED or answers.get("life_at_risk") is True


def flooded(answers: Answers) -> bool:
    return answers.get("category") == Category.FLOOD or "depth_cm" in answers


def village_unknown(answers: Answers) -> bool:
    place = answers.get("place", {})
    return bool(place.get("vague")) and not place.get("village")


_WHAT_AND_WHERE = (
    CategoryChoice("category", tuple(Category), worded_by="category_button", first_page=4, required=True),
    Place("place", required=True),
    YesNo("life_at_risk", asked=False, when=lambda answers: answers.get("category") != Category.TRAPPED),
)
_DETAILS = (
    Number("people", presets=(1, 2, 3, 4, 5, 6), least=1, most=9999, when=rescue),
    Choice("whereabouts", ("indoors", "upstairs", "vehicle", "outdoors", "below"), when=rescue),
    Choice("injuries", ("none", "light", "serious", "unknown"), when=rescue),
    Depth("depth_cm", presets=(10, 50, 100, 130, 300), most=3000, when=flooded),
    Choice("water", ("rising", "steady", "falling"), when=flooded),
    Choice("sign", ("fallen", "hanging"), when=of(Category.SIGNBOARD)),
    Choice(
        "road",
        ("blocked", "partly", "clear"),
        when=of(Category.TREE, Category.SIGNBOARD, Category.ROAD, Category.LANDSLIDE),
    ),
    YesNo("wires", when=of(Category.TREE, Category.SIGNBOARD)),
    VillageChoice("village", when=village_unknown),
)
_DESCRIPTION = Text("description", grows=True, longest=limits.TELLING_CHARACTERS)
_REAL = YesNo("real", asked=False, when=lambda answers: "real" in answers)  # set only during a drill

REPORT = Form(
    "report",
    (
        *_WHAT_AND_WHERE,
        *_DETAILS,
        Attachments("photos"),
        _DESCRIPTION,
        Text("contact", asked=False, longest=100),  # from a contact card
        When("reported_at", asked=False),
        _REAL,
    ),
    catch_all="description",
)

RELAYED = Form(
    "relayed",
    (
        *_WHAT_AND_WHERE,
        _DESCRIPTION,
        Choice("source", ("phone", "radio", "119", "110", "1999", "county", "media", "chat"), first_page=5),
        Text("caller", longest=60),
        Phone("caller_phone"),
        When("reported_at"),
        *_DETAILS,
        Attachments("photos", asked=False),
        _REAL,
    ),
    catch_all="description",
)


ADD_TO_CASE = Form("add_to_case", (Text("number", longest=20, required=True),))
ANSWER = Form("answer", (Text("words", grows=True, required=True),), catch_all="words")

# A case shows these in lines of their own. Any other answer is a detail.
_SHOWN_APART = {
    "category",
    "place",
    "village",
    "life_at_risk",
    "description",
    "photos",
    "reported_at",
    "real",
}
_OF_THE_CALLER = {"source", "caller", "caller_phone"}


def details_of(case: Report, township: Township, now: datetime) -> Filled:
    """How bad it is, for cards, work orders and printed forms. A question added above shows by itself."""
    form = RELAYED if case.source else REPORT
    figures = {key: figure for key in ("people", "depth_cm") if (figure := getattr(case, key)) is not None}
    answers = case.answers | figures  # a follow-up or a merge may have changed the figures
    keys = [field.key for field in form.fields if field.key not in _SHOWN_APART | _OF_THE_CALLER]
    return Filled(form, {key: answers[key] for key in keys if key in answers}, township, now)
