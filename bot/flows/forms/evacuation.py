"""The order to evacuate, and what each village counts."""

from bot.flows.choices import Choice, UnitChoice, VillageChoice
from bot.flows.fields import Number, Text, When
from bot.flows.form import Form
from storage.loss_kinds import EVACUEES

EVACUATION_ORDER = Form(
    "evacuation_order",
    (
        VillageChoice("villages", many=True, required=True),
        Choice("force", ("advised", "compulsory"), required=True),
        UnitChoice("police", many=True),
        Text("extent", longest=200),
        Text("reason", longest=200),
        Text("destination", longest=100),
        When("finish_by", presets=(30, 60, 120, 240), future=True),
        When("lifted_at", asked=False, when=lambda answers: "lifted_at" in answers),
    ),
)

EVACUATION_COUNT = Form(
    "evacuation_count",
    (
        *(
            Number(key, presets=(0, 1, 2, 3, 5, 10), most=99_999, required=key == "evacuated")
            for key in EVACUEES
        ),
        Text("note", longest=500, grows=True),
    ),
)
