"""The medical unit's registers."""

from bot.flows.choices import Choice, VillageChoice
from bot.flows.fields import Day, IdNumber, Number, Text, When
from bot.flows.form import Form
from bot.flows.forms.losses import NOTE, SEX, STAGE, given
from bot.flows.forms.shelters import PickOrName

HOSPITAL_REPORT = Form(
    "hospital_report",
    (
        STAGE,
        PickOrName("hospital", required=True),
        Text("name", longest=60),
        Text("diagnosis", longest=300, clinical=True),
        Choice(
            "care", ("observed", "surgery", "admitted", "discharged", "transferred", "dead"), required=True
        ),
        Text("transferred_to", longest=30, required=True, when=given("care", "transferred")),
        Choice("triage", ("1", "2", "3", "4", "5", "dead")),
        Choice("came", ("ambulance", "hospital", "self")),
        Text("chart_number", longest=30),
        SEX,
        IdNumber("id_number"),
        Day("born"),
        Text("informant", longest=60),
        NOTE,
    ),
)

HEALTH_LOG = Form(
    "health_log",
    (
        Text("name", longest=40, required=True),
        Text("condition", longest=500, required=True),
        Choice("advice", ("emergency", "clinic", "follow")),
        Text("wishes", longest=200),
        IdNumber("id_number"),
        Day("born"),
        NOTE,
    ),
)

HOME_VISIT = Form(
    "home_visit",
    (
        VillageChoice("village", required=True),
        Text("address", longest=100, required=True),
        Text("reason", longest=200),
        Text("action", longest=500),
        Number("residents", presets=(1, 2, 3, 4, 5, 6), most=999),
        When("at", required=True),
        Text("visitor", longest=60),
        NOTE,
    ),
)

_TRADES = ("lunchbox", "hotel", "banquet", "buffet", "bakery", "convenience", "supermarket", "other")
FOOD_INSPECTION = Form(
    "food_inspection",
    (
        Text("business", longest=60, required=True),
        Choice("trade", _TRADES, required=True),
        Text("address", longest=100),
        Text("findings", longest=500),
        Text("action", longest=500),
        When("at", required=True),
        Text("visitor", longest=60),
    ),
)
