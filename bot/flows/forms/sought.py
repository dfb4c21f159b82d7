"""Someone who is sought, and each further person who asks after them."""

from bot.flows.choices import Choice, YesNo
from bot.flows.fields import Number, Phone, Text
from bot.flows.form import Form

_NOTE = Text("note", longest=500, grows=True, asked=False)

SOUGHT = Form(
    "sought",
    (
        Text("name", longest=40, required=True),
        Number("age", most=130),
        Text("address", longest=100),
        Text("caller", longest=40),
        Phone("phone"),
        _NOTE,
        Choice("found", ("home", "relatives", "shelter", "hospital", "elsewhere"), asked=False),
        YesNo("namesake", asked=False, when=lambda answers: "namesake" in answers),
    ),
    catch_all="note",
)

ENQUIRY = Form(
    "enquiry", (Text("caller", longest=40, required=True), Phone("phone"), _NOTE), catch_all="note"
)
