"""The number that EMIC gave a case when a clerk entered it."""

from bot.flows.fields import Text
from bot.flows.form import Form

EMIC_NUMBER = Form("emic_number", (Text("number", longest=30, required=True),))
