"""Catching up from paper: the preview. The page then sends each row as a call with its own time."""

from pydantic import ValidationError

from bot.eoc.intake import calls
from bot.handlers.core.context import Context
from bot.problem import Problem
from bot.reading.tables.paper_calls import PaperCall, read_pasted, read_sheet
from bot.web.desk.calls import CallLine, shown
from bot.web.desk.door import DeskRequest, Json
from storage import desk

_MOST_ROWS = 500


async def preview(visit: DeskRequest) -> Json:
    is_pasted = visit.request.query.get("pasted") == "1"
    rows = read_pasted(visit.content.decode(errors="replace")) if is_pasted else read_sheet(visit.content)
    if not rows:
        raise Problem("desk.no_words")
    if len(rows) > _MOST_ROWS:
        raise Problem("desk.too_many", most=_MOST_ROWS)
    return {"rows": [await _previewed(visit.context, each) for each in rows]}


async def _previewed(context: Context, row: PaperCall) -> Json:
    facts = {name: given for name, given in (("address", row.address), ("caller", row.caller)) if given}
    line = {"words": row.words, "written_at": row.time, "facts": facts}
    listed = {"row": row.row, "time": row.time, "call": line}
    try:
        call = CallLine.model_validate(line).call(context)
    except ValidationError:
        return listed | {"problem": context.t("desk.row_too_long")}
    except Problem as problem:
        return listed | {"problem": problem.worded(context.t)}
    listed["time"] = context.township.clock_time(call.at, None)
    if case := await desk.case_of_call(context.db, call.digest):
        return listed | {"taken": context.t("desk.taken_before", number=case.number)}
    return listed | {"heard": shown(context, await calls.hear(context, call))}
