"""What words asked for and may not do, as buttons that name the case; and words whose case is in doubt."""

from bot.chat import Button, Message, lines, press, token
from bot.eoc.intake import news
from bot.flows.choices import plain
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import view
from storage.cases import Case
from storage.log import LogLine
from storage.people import Person
from storage.tellings import Act, Telling

_MOST_CANDIDATES = 8


async def buttons(context: Context, telling: Telling) -> list[list[Button]]:
    """For its case's offers. While its case is in doubt, one for each candidate."""
    if case := await Case.find(context.db, telling.case_id):
        return [[_button(context, telling, case, act)] for act in telling.offers]
    sender, found = await Person.at(context.db, telling.owner), []
    for case in await Case.among(context.db, telling.candidates[:_MOST_CANDIDATES]):
        acts = await news.acts_asked_for(context, sender, case, telling.words) if sender else []
        found.append([_button(context, telling, case, next(iter(acts), None))])
    return found


async def for_the_sender(
    context: Context, telling: Telling, case: Case | None
) -> tuple[str, list[list[Button]]]:
    t, found = context.t, await buttons(context, telling)
    if case:
        return t("flow.question", ask=t("report.press_to_do")) if found else "", found
    candidates = await Case.among(context.db, telling.candidates[:_MOST_CANDIDATES])
    return lines(
        t("flow.question", ask=t("report.which_case")), *(_named(context, each) for each in candidates)
    ), found


@view("maybe_related", merges=6, gathers=True)
async def words_in_doubt(context: Context, subjects: list[str], chat: str) -> Message:
    parts, cases = [], []
    for line in await LogLine.among(context.db, map(int, subjects)):
        cases += (candidates := await Case.among(context.db, line.facts["cases"]))
        named = [_named(context, each) for each in candidates[:_MOST_CANDIDATES]]
        rest = context.t.join([each.number for each in candidates[_MOST_CANDIDATES:]])
        parts.append(lines(case_text.log_line(context, line, 500), *named, rest))
    urgent = any(each.life_at_risk for each in cases)
    return Message(title=context.t("report.in_doubt"), text="\n\n".join(parts), urgent=urgent)


def _named(context: Context, case: Case) -> str:
    return f"{case_text.title(context, case)}｜{case_text.place(context, case, 24)}"


def _button(context: Context, telling: Telling, case: Case, act: Act | None) -> Button:
    label = " ".join(
        filter(
            None,
            [
                case.number,
                plain(context.t(f"category_button.{case.category}")),
                act and context.t(f"act.{act}"),
            ],
        )
    )
    if act is Act.FINISH and case.life_at_risk:  # how a rescue ended is asked
        return press(label, "finish", case.id, token(case.unit or ""))
    return press(label, "about", telling.id, case.id, act or "")
