"""/status: the situation on one screen. Each subject adds its own part."""

from collections import Counter
from collections.abc import Awaitable, Callable

from bot.chat import Message, lines
from bot.eoc.rights import ROSTER, STAFF, Right
from bot.handlers.commands import offer
from bot.handlers.routes import Handler, command, registering
from bot.handlers.scene import Scene, Turn
from storage.cases import OPEN, UNCOUNTED, Status, count_cases

_PARTS: dict[int, tuple[Right, Callable[[Scene], Awaitable[str]]]] = {}


def status_part(order: int, may: Right = STAFF) -> Callable[[Handler], Handler]:
    """`(scene) -> str`, empty when it has nothing to say. It must stay quick however much is stored."""
    return registering(_PARTS, order, lambda part: (may, part))


@command("status", section="cases", order=2, public=True)
async def status(turn: Turn) -> None:
    parts = [await part(turn) for _, (may, part) in sorted(_PARTS.items()) if may(turn.person, turn.township)]
    title = turn.t("status.title", town=turn.township.area.town, time=turn.time(turn.now))
    await turn.reply(
        Message(title=title, text="\n\n".join(filter(None, parts)), buttons=[[offer(turn.t, "cases")]])
    )


@status_part(10, ROSTER)
async def case_totals(scene: Scene) -> str:
    """Everything still open, and what was finished in this event. A drill counts only while it runs."""
    t, event = scene.t, await scene.event()
    event_id, drill = (event.id, event.drill) if event else (None, False)
    counts = [c for c in await count_cases(scene.db) if c.status not in UNCOUNTED]
    mine = [c for c in counts if c.drill == drill and (c.event_id == event_id or c.status in OPEN)]
    by_status, open_by_kind = Counter[Status](), Counter[str]()
    for count in mine:
        by_status[count.status] += count.cases
        open_by_kind[count.category] += count.cases if count.status in OPEN else 0
    rescues = sum(c.cases for c in mine if c.life_at_risk and c.status in OPEN)
    real = sum(c.cases for c in counts if drill and not c.drill and c.status in OPEN)
    kinds = [f"{t(f'category.{kind}')} {cases}" for kind, cases in open_by_kind.most_common() if cases]
    if not by_status.total() and not real:
        return t("status.no_cases")
    return lines(
        t("status.rescues", count=rescues) if rescues else "",
        t("status.cases", total=by_status.total(), **{status.value: by_status[status] for status in Status}),
        t("status.open_kinds", kinds=t.join(kinds)) if kinds else "",
        t("status.real_during_drill", count=real) if real else "",
    )


@status_part(20)
async def awaiting_review(scene: Scene) -> str:
    done = sum(count.cases for count in await count_cases(scene.db) if count.status == Status.DONE)
    return scene.t("status.awaiting_review", count=done) if done else ""
