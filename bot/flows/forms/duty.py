"""What staff fill in while on duty."""

from bot.flows.choices import Pick, UnitChoice, YesNo
from bot.flows.fields import Number, Phone, Text, When
from bot.flows.form import Form

CHECK_IN = Form(
    "check_in",
    (
        UnitChoice("unit", required=True),
        Number("people", presets=(1, 2, 3, 4, 5, 6, 8, 10, 20), most=9999, required=True),
        Text("equipment", longest=1000, grows=True),
        Text("kept_at", longest=100),
        Text("contact", longest=40, asked=False),
        Phone("phone", asked=False),
        Text("remarks", longest=500, asked=False),
    ),
    catch_all="equipment",
)

SHIFT = Form("shift", (Pick("crew", many=True),))
SUBSTITUTION = Form("substitution", (Pick("substitute"),))
HANDOVER = Form(
    "handover", (Pick("taker", required=True), Text("words", longest=600, grows=True)), catch_all="words"
)

NOTE = Form("note", (Text("words", grows=True, required=True), YesNo("standing")), catch_all="words")
MEETING = Form(
    "meeting",
    (
        Text("decisions", grows=True, required=True),
        Text("unit_reports", grows=True),
        When("held_at", presets=(0, 30, 60)),
        Text("venue", longest=60, asked=False),
        Text("chair", longest=40, asked=False),
        Text("address", asked=False),
    ),
    catch_all="decisions",
)
