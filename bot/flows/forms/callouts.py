"""A callout in the sender's own words, and the contact test."""

from bot.flows.choices import Choice, UnitChoice, VillageChoice, YesNo
from bot.flows.fields import Text
from bot.flows.form import Form
from storage.people import ROSTER_ROLES

_AUDIENCE = (
    Choice("audience", ("units", "roles", "villages", "on_duty", "everyone"), required=True),
    UnitChoice("called_units", many=True, required=True, when=lambda a: a.get("audience") == "units"),
    Choice(
        "called_roles",
        ROSTER_ROLES,
        worded_by="role",
        many=True,
        required=True,
        when=lambda a: a.get("audience") == "roles",
    ),
    VillageChoice(
        "called_villages", many=True, required=True, when=lambda a: a.get("audience") == "villages"
    ),
)

CALLOUT = Form(
    "callout",
    (Text("words", longest=1000, grows=True, required=True), *_AUDIENCE, YesNo("attend")),
    catch_all="words",
)
CONTACT_TEST = Form("contact_test", _AUDIENCE)
