"""Giving a pin a name."""

from bot.flows.fields import Place, Text
from bot.flows.form import Form
from bot.reading.places.place_names import LONGEST_NAME

NAMED_PLACE = Form(
    "named_place", (Text("name", longest=LONGEST_NAME, required=True), Place("place", required=True))
)
