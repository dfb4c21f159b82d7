"""What people add to a case after it is reported, and the standing order that approves cases in advance."""

from bot.flows.choices import Choice, UnitChoice, YesNo
from bot.flows.fields import Attachments, Number, Place, Text
from bot.flows.form import Filled, Form
from bot.flows.understanding import understand_follow_up
from bot.problem import Problem
from storage.categories import Category


def not_empty(filled: Filled) -> None:
    if not filled.values:
        raise Problem("flow.empty")


FOLLOW_UP = Form(
    "follow_up",
    (
        Text("words", grows=True),
        Attachments("photos"),
        Place("place", asked=False),
        YesNo("life_at_risk", asked=False),
    ),
    catch_all="words",
    understand=understand_follow_up,
    check=not_empty,
)

PROGRESS = Form(
    "progress", (Text("words", grows=True), Attachments("photos")), catch_all="words", check=not_empty
)

FINISH = Form(
    "finish",
    (
        Attachments("photos"),
        Text("words", grows=True),
        Number("crew_size", presets=(1, 2, 3, 4, 5, 6), most=9999),
        Number("vehicles", presets=(0, 1, 2, 3), most=999),
    ),
    catch_all="words",
)

INSTRUCTION = Form("instruction", (Text("words", grows=True, required=True),), catch_all="words")
REJECTION = Form("rejection", (Text("words", grows=True, required=True),), catch_all="words")
REOPENING = Form("reopening", (Text("words", grows=True),), catch_all="words")
ASSISTANCE = Form("assistance", (UnitChoice("units", many=True),))
MERGER = Form("merger", (Text("number", longest=20, required=True),))


_ROUTINE = tuple(category for category in Category if category != Category.TRAPPED)

STANDING_ORDER = Form(
    "standing_order",
    (
        Choice(
            "category",
            (*_ROUTINE[:3], "all", *_ROUTINE[3:]),
            worded_by="category_button",
            first_page=4,
            required=True,
        ),
        Number("hours", presets=(1, 3, 6, 12, 24), least=1, most=72, required=True),
    ),
)
