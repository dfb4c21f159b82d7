"""The township's and its contractors' vehicles and machines, and each time that one is sent out."""

from bot.flows.choices import Pick
from bot.flows.fields import Number, Text, When
from bot.flows.form import Form
from bot.flows.forms.registers import IMPORTED

EQUIPMENT = Form(
    "equipment",
    (
        Text("name", longest=200, required=True),
        Number("quantity", presets=(1, 2, 3, 5, 10), most=9999, required=True),
        Text("owner", longest=200),
        Text("contact", longest=200),
        Text("phone", longest=200),
        Text("note", longest=200, asked=False),
        IMPORTED,
    ),
)

DEPLOYMENT = Form(
    "deployment",
    (
        Pick("item", required=True, first_page=8),
        Pick("destination", required=True, first_page=12),
        Number("quantity", presets=(1, 2, 3, 5), least=1, most=9999, required=True),
        Text("note", longest=200, asked=False),
        When("returned_at", asked=False, when=lambda answers: "returned_at" in answers),
    ),
)
