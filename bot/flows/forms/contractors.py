"""What a contractor or troops did on one case."""

from bot.flows.fields import Attachments, Number, Text
from bot.flows.form import Form

# The quantities stand between the two sets of photos, so that it is plain which set a photo is for.
WORK_DONE = Form(
    "work_done",
    (
        Attachments("before", required=True),
        Number("hours", presets=(1, 2, 3, 4, 8), most=999, whole=False, required=True),
        Number("machines", presets=(0, 1, 2, 3), most=999, required=True),
        Number("loads", presets=(0, 1, 2, 3, 5), most=9999, required=True),
        Attachments("after", required=True),
        Text("note", longest=500, grows=True),
    ),
    catch_all="note",
)
