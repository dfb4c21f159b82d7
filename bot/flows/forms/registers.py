"""What registers share: the search of a long one, and the mark of an imported entry."""

from bot.flows.choices import YesNo
from bot.flows.fields import Text
from bot.flows.form import Form

ENTRY_SEARCH = Form("entry_search", (Text("words", longest=40, required=True),))

# On an entry of a standing list that came from a file, which the next file may replace.
IMPORTED = YesNo("imported", asked=False, when=lambda answers: "imported" in answers)
