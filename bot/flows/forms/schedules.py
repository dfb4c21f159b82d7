"""The reports that fall due by the clock."""

from dataclasses import dataclass
from typing import ClassVar

from bot import limits
from bot.flows.choices import Choice, YesNo
from bot.flows.fields import Number, Text
from bot.flows.form import Answers, Field, Filled, Form
from bot.flows.forms.cases import not_empty
from bot.flows.session import FormSession

DIFFERENCES = "differences"


@dataclass(frozen=True)
class PresentFigure(Number):
    """How many there are now, where the figures around it are for the event in all."""

    def show(self, answer: float, filled: Filled) -> str:
        return filled.township.t("owed.at_present", figure=super().show(answer, filled))


@dataclass(frozen=True)
class Composed(Text):
    """Written by the bot from the registers."""

    fixed: ClassVar[bool] = True


@dataclass(frozen=True)
class Checklist(Field):
    """A unit's own items. A report keeps them, so it still reads true after township.toml changes."""

    fixed: ClassVar[bool] = True

    def show(self, answer: list[str], filled: Filled) -> str:
        return filled.township.t.join(answer)


@dataclass(frozen=True)
class ChecklistItems(Choice):
    def options(self, filled: Filled) -> dict[str, str]:
        return {item: item for item in filled.answers.get("checklist", [])}


def _figure(key: str, *, whole: bool = True) -> Number:
    """Shown for checking, and never asked: there are too many."""
    return Number(key, presets=(0,), whole=whole, asked=False)


def _count(key: str, *, required: bool = False) -> Number:
    return Number(key, presets=(0, 1, 2, 3, 5, 10), most=99_999, required=required)


def _needs_support(answers: Answers) -> bool:
    return answers.get("needs_support") is True


def _has_gaps(answers: Answers) -> bool:
    return any(
        answers.get(key) is False for key in (("all_ready",) if _own_list(answers) else READINESS_ITEMS)
    )


def _own_list(answers: Answers) -> bool:
    return "checklist" in answers


def _understand_village(session: FormSession, text: str) -> bool:
    """Words of danger answer its first question, and outweigh an earlier "nobody is in danger"."""
    if at_risk := session.township.read(text, session.now).life_at_risk:
        session.answers.pop("life_at_risk", None)
        session.guess("life_at_risk", True)
        session.add_words(text[: limits.TEXT_CHARACTERS - len(session.answers.get("notes", "")) - 1])
    return at_risk


# The lines of 災情及動員統計表, in its order, and then what the bot's own cases come to.
DAMAGE_SUMMARY = Form(
    "damage_summary",
    (
        *map(_figure, ("dead", "missing", "seriously_injured", "lightly_injured")),
        *map(_figure, ("houses_destroyed", "houses_half_destroyed")),
        PresentFigure("trapped", presets=(0,), asked=False),
        *map(_figure, ("rescued", "evacuated")),
        PresentFigure("sheltered", presets=(0,), asked=False),
        _figure("taken_in"),
        *(_figure(key, whole=False) for key in ("farmland_hectares", "crop_loss", "livestock_loss")),
        *map(_figure, ("roads", "levees", "schools", "car_parks", "markets")),
        *map(_figure, ("flooded", "trees", "signboards")),
        *map(_figure, ("personnel", "vehicle_trips")),
        *map(_figure, ("cases", "open_cases")),
        Text("notes", grows=True, asked=False),
        Composed(DIFFERENCES, asked=False, when=lambda answers: DIFFERENCES in answers),
    ),
    catch_all="notes",
)

MEDICAL_REPORT = Form(
    "medical_report",
    (
        _count("centre_staff"),
        _count("shelter_staff"),
        Choice("water_supply", ("normal", "partly", "out"), worded_by="supply"),
        Choice("power_supply", ("normal", "partly", "out"), worded_by="supply"),
        _count("flooded_homes"),
        YesNo("needs_support", required=True),
        Choice("support", ("team", "supplies", "counselling", "air", "land"), many=True, when=_needs_support),
        Text("notes", grows=True),
    ),
    catch_all="notes",
)

# Nothing is required, because one that tells of life at risk is sent as it stands.
VILLAGE_STATUS = Form(
    "village_status",
    (
        YesNo("life_at_risk"),
        Choice("troubles", ("flood", "road", "power", "water", "signal", "supplies"), many=True),
        Text("notes", grows=True),
    ),
    catch_all="notes",
    understand=_understand_village,
    check=not_empty,
)

CLEANUP_REPORT = Form(
    "cleanup_report",
    (
        Number("waste_tonnes", presets=(0, 1, 5, 10, 20, 50), whole=False, required=True),
        Number("silt_tonnes", presets=(0, 1, 5, 10, 20, 50), whole=False),
        _count("workers"),
        _count("vehicle_trips"),
        _figure("cases_finished"),
        Text("notes", grows=True),
    ),
    catch_all="notes",
)

READINESS_ITEMS = ("procedures", "contacts", "staffing", "equipment", "stock", "paper_forms")
READINESS = Form(
    "readiness",
    (
        *(YesNo(key, required=True, when=lambda answers: not _own_list(answers)) for key in READINESS_ITEMS),
        Checklist("checklist", asked=False, when=_own_list),
        YesNo("all_ready", required=True, when=_own_list),
        ChecklistItems(
            "gaps", many=True, required=True, when=lambda answers: answers.get("all_ready") is False
        ),
        Text("remedy", grows=True, required=True, when=_has_gaps),
    ),
)
