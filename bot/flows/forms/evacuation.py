"""The order to evacuate, what each village counts, and the people who need help to leave (保全名冊)."""

from bot.flows.choices import Choice, Pick, UnitChoice, VillageChoice
from bot.flows.fields import Number, Text, When
from bot.flows.form import Form
from bot.flows.forms.registers import IMPORTED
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

VULNERABLE = Form(
    "vulnerable",
    (
        Text("name", longest=200, required=True),
        Text("address", longest=200),
        Text("phone", longest=200),
        Text("needs", longest=200, clinical=True),
        Text("contact", longest=200),
        Text("note", longest=200, asked=False, clinical=True),
        IMPORTED,
    ),
)

VULNERABLE_CHECK = Form(
    "vulnerable_check",
    (
        Pick("household", required=True, first_page=8),  # `purge` knows this key to name a resident
        Choice("outcome", ("evacuated", "away", "refusing", "unreachable", "needs_rescue"), required=True),
        Text("note", longest=200, asked=False),
    ),
)
