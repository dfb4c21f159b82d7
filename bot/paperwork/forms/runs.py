"""小隊任務單: a team's run on paper, for a crew that has only a radio."""

from bot.chat import clip, lines
from bot.eoc.cases.description import what_happened
from bot.paperwork.page import Cell, Line, Page, Paper, centred, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from storage.cases import Case, Ending
from storage.log import LogLine
from storage.teams import Team


async def run_sheets(context: PrintContext, only: int = 0) -> list[Paper]:
    """A page for each team that has cases, or for `only` that one."""
    teams = [team for team in await Team.active(context.db) if only in (0, team.id)]
    runs = [(team.name, run) for team in teams if (run := await Case.run_of(context.db, team.id))]
    pages = [await _sheet(context, name, run) for name, run in ([("", [])] if context.blank else runs)]
    return context.paper("run_sheet", pages)


async def _sheet(context: PrintContext, name: str, run: list[Case]) -> Page:
    t, log = context.t, await LogLine.of_cases(context.db, [case.id for case in run])
    endings = ticks({t(f"ending.name.{each}"): False for each in Ending}, width=18)
    word = context.labels("run_sheet")
    rows: list[Line] = []
    for n, case in enumerate(run, 1):
        news = [line.words for line in log if line.case_id == case.id and line.kind == "case.followed_up"]
        reporter = context.people[case.reporter_id]
        callers = [(case.caller, case.caller_phone) if case.is_a_call else (reporter.name, reporter.phone)]
        callers += [(each.name, each.phone) for each in case.other_callers]
        rows.append(
            [
                n,
                centred(
                    lines(
                        case.number,
                        t(f"urgency.{case.urgency}") if case.life_at_risk else t(f"category.{case.category}"),
                    )
                ),
                context.address(vars(case)),
                case.remaining if case.life_at_risk and case.people else None,
                lines(clip(what_happened(case), 160), *(clip(each, 80) for each in news[-2:])),
                lines(*(" ".join(filter(None, each)) for each in callers)),
                Cell(lines(endings, word("to_write")) if case.life_at_risk else "", height=22),
            ]
        )
    table = listing(context.words("run_sheet.columns"), (11, 23, 48, 12, 61, 38, 74), rows, blank_rows=8)
    as_of = prose(word("as_of", time=context.moment(context.printed_at)), style="right")
    return context.page("run_sheet", as_of, table, context.contact(), about=name, landscape=True)
