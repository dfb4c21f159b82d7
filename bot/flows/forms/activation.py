"""Opening the centre, and changing its size."""

from bot.flows.choices import Choice, Pick, YesNo
from bot.flows.fields import Number, Text
from bot.flows.form import Form
from storage.events import HAZARDS, LEVELS

ACTIVATION = Form(
    "activation",
    (
        Choice("hazard", HAZARDS, worded_by="hazard", required=True),
        Choice("level", tuple(map(str, LEVELS)), required=True),
        Text("name", longest=40, required=True),
        YesNo("drill"),
        Choice("basis", ("county", "township")),
        Text("venue", longest=60),
    ),
)

SHRINKING = Form("shrinking", (Pick("units", many=True, required=True),))
WIDENING = Form("widening", (Pick("units", many=True, required=True),))
STRENGTH = Form("strength", (Number("people", presets=(0, 1, 2, 3, 4, 6), most=99, required=True),))
