"""待救名單, and saying how urgent a rescue is."""

from bot.chat import Card, Message, lines
from bot.eoc.cases import bulk
from bot.eoc.rescues import urgency
from bot.eoc.rescues.teams import DISPATCHERS
from bot.eoc.rights import DESK, STAFF
from bot.handlers.cases import lists, numbers
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.cases.notifications import case_of, crews
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command, on_logged
from bot.handlers.rescues import text
from bot.problem import NotACommand, Problem
from bot.reading.folding import fold
from locales import in_every_language
from storage.cases import Case, Urgency
from storage.log import LogLine
from storage.outbox import Priority

_NAMED = 12  # cases in an answer


@command("rescues", STAFF, section="cases", order=3, public=True)
async def show(turn: Turn) -> None:
    await lists.show_new(turn, "rescues")


@command("urgency", DISPATCHERS, section="cases", order=6, public=True)
async def rank_by_number(turn: Turn, words: str = "") -> None:
    """The last word is the urgency, as a digit or by its name."""
    if not words:
        await lists.show_new(turn, "rescues", ticking=True)
        return
    *rest, last = words.split()
    cases, unread = await numbers.named(turn, " ".join(rest))
    if not cases or unread or not (wanted := _urgency_named(last)):
        raise (Problem if words[0].isdigit() else NotACommand)("rescues.urgency_usage")
    ranked = await bulk.act(turn, turn.person, wanted.name.lower(), cases)
    left = [_why_not(turn, case) for case in cases if case not in ranked]
    title = turn.t("rescues.ranked", count=len(ranked), urgency=turn.t(f"urgency.{wanted}")) if ranked else ""
    await turn.reply(
        Message(title=title, text=lines(*await text.rows(turn, ranked[:_NAMED]), *left[:_NAMED]))
    )


@case_button("urgency", DISPATCHERS)
async def pressed(turn: Turn, case: Case, level: int) -> None:
    if level not in list(Urgency):
        raise Problem("chat.old_button")
    await urgency.rank(turn, turn.person, case, Urgency(level))
    await turn.confirm(turn.t("rescues.ranked", count=1, urgency=turn.t(f"urgency.{level}")))
    is_the_desks = DESK(turn.person, turn.township) or not turn.update.private
    await turn.redraw(Card("case" if is_the_desks else "order", case.id))


@on_logged("case.worsened", "case.ranked", essential=True)
async def ring_for_the_worst(context: Context, line: LogLine) -> None:
    """At once, in a surge too."""
    case, news = await case_of(context, line), Card("case_news", line.id)
    if line.kind == "case.worsened":
        await context.announce(news, Priority.URGENT)
    if line.kind == "case.worsened" or case.urgency == Urgency.CRITICAL:
        await context.tell(await crews(context, case, case.units, line.actor_id), news, Priority.URGENT)


def _urgency_named(word: str) -> Urgency | None:
    names = {each: {str(each), *map(fold, in_every_language(f"urgency.{each}"))} for each in Urgency}
    return next((each for each in Urgency if fold(word) in names[each]), None)


def _why_not(turn: Turn, case: Case) -> str:
    if case.life_at_risk and case.is_open:
        return f"⚠️ {case.number} {turn.t('rescues.not_yours_to_direct')}"
    return turn.t("rescues.not_a_rescue", number=case.number, state=case_text.state(turn, case))
