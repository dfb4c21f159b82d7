"""Putting a person on the roster."""

from bot.flows.choices import Choice, Pick, UnitChoice, VillageChoice
from bot.flows.fields import Phone, Text
from bot.flows.form import Form
from storage.people import ROSTER_ROLES, Role

PERSON = Form(
    "person",
    (
        Text("name", longest=40, required=True),
        Choice("role", ROSTER_ROLES, worded_by="role", required=True),
        UnitChoice("unit", when=lambda answers: answers.get("role") != Role.REPORTER or "unit" in answers),
        VillageChoice(
            "village", when=lambda answers: answers.get("role") == Role.REPORTER or "village" in answers
        ),
        Phone("phone"),
        Text("job_title", longest=40),
        Pick("substitute", asked=False),
    ),
)

JOIN_REQUEST = Form(
    "join_request", (Text("name", longest=40, required=True), Phone("phone"), VillageChoice("village"))
)
