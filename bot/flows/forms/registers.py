"""Looking for an entry in a long register."""

from bot.flows.fields import Text
from bot.flows.form import Form

ENTRY_SEARCH = Form("entry_search", (Text("words", longest=40, required=True),))
