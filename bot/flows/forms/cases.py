"""What people add to a case after it is reported, and the standing order that approves cases in advance."""

from collections.abc import Callable

from bot.flows.choices import Choice, Pick, UnitChoice, YesNo
from bot.flows.fields import Attachments, Depth, Number, Phone, Place, Text, When
from bot.flows.form import Answers, Filled, Form
from bot.flows.forms.rescues import AFTER_A_RESCUE, ENDING
from bot.flows.session import FormSession
from bot.problem import Problem
from storage.categories import Category


def not_empty(filled: Filled) -> None:
    if not filled.values:
        raise Problem("flow.empty")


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

SUPPORT = Form("case_support", (Text("words", grows=True),), catch_all="words")
HOLD_UNTIL = Form("hold_until", (When("until", presets=(60, 180, 360, 720), future=True, required=True),))


def _offered(key: str) -> Callable[[Answers], bool]:
    return lambda answers: key in answers


def _understand_correction(session: FormSession, text: str) -> bool:
    """With no field chosen, an address by itself is the new place."""
    reading = session.township.read(text, session.now)
    if session.draft.focus or not reading.address or reading.sure or len(text) > len(reading.address) + 6:
        return False
    session.answers["place"] = session.form["place"].parse(reading.address, session)
    return True


CORRECTION = Form(
    "correction",
    (
        Choice("category", tuple(Category), worded_by="category_button", required=True),
        Place("place"),
        Number("people", presets=(1, 2, 3, 4, 5, 6), least=1, most=9999),
        Depth("depth_cm", presets=(10, 50, 100, 130, 300), most=3000),
        Text("caller", longest=60),
        Phone("caller_phone"),
        When("reported_at"),
        YesNo("life_at_risk"),
        YesNo("real", when=_offered("real")),
        Pick("event", when=_offered("event")),
        Text("words", grows=True),
    ),
    catch_all="words",
    understand=_understand_correction,
)

ABOUT_A_CASE = (FINISH, ENDING, AFTER_A_RESCUE, SUPPORT, CORRECTION)  # their subject is the case's id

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
