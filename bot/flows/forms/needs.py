"""Something that the people of a case need, short of rescue."""

from bot.flows.choices import Choice, UnitChoice
from bot.flows.fields import Text, When
from bot.flows.form import Form
from storage.loss_kinds import NEEDS

NEED = Form(
    "need",
    (
        Choice("kind", NEEDS, required=True),
        UnitChoice("unit", required=True),
        When("due_at", presets=(60, 120, 240, 480), future=True, required=True),
        Text("note", longest=300, clinical=True),
        When("met_at", asked=False, when=lambda answers: "met_at" in answers),
    ),
)
