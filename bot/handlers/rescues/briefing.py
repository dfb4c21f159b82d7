"""How the rescues stand, for a commander or the next shift: the worst ten, the teams, and the rate."""

from datetime import UTC, datetime

from bot.chat import Card, Message, lines
from bot.eoc.rescues import queue
from bot.eoc.rights import STAFF
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command, status_part, view
from bot.handlers.rescues import text
from storage import rescues
from storage.cases import Case
from storage.teams import Team

_WORST, _MOST_TEAMS = 10, 12


@command("briefing", STAFF, section="cases", order=5, public=True)
async def show(turn: Turn) -> None:
    await turn.reply(Card("briefing", int((turn.now - queue.RATE_OVER).timestamp())))


@view("briefing")
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, since = context.t, datetime.fromtimestamp(int(subjects[0]), UTC)
    return Message(
        title=t("briefing.title", time=context.time(context.now)),
        text=await briefing(context, since) or t("list.none.rescues"),
        buttons=[[offer(t, "rescues"), offer(t, "teams")]],
    )


@status_part(STAFF)
async def how_they_stand(context: Context) -> str:
    """Outside a surge, the count of cases says enough."""
    if not await rescues.is_surge(context.db):
        return ""
    return lines(context.t("surge.is_on"), text.state_of(context, await queue.read(context)))


async def briefing(context: Context, since: datetime) -> str:
    """Empty when there is no rescue and no team to tell of."""
    t, now, teams = context.t, await queue.read(context), await Team.active(context.db)
    changes, worst = await rescues.changes_since(context.db, since), [*now.waiting, *now.in_hand][:_WORST]
    if not (worst or teams or changes.ended):
        return ""
    rate = ""
    if now.time_to_clear:
        rate = t("briefing.rate", count=now.ended_lately, span=context.since(context.now - now.time_to_clear))
    elif worst:
        rate = t("briefing.no_rate")
    parts = [
        lines(
            text.state_of(context, now),
            t("briefing.changes", time=context.time(since), **changes._asdict()),
            rate,
        ),
        lines(t("briefing.worst", count=len(worst)), *await text.rows(context, worst)) if worst else "",
        lines(
            *[
                await text.team_line(context, team, await Case.run_of(context.db, team.id))
                for team in teams[:_MOST_TEAMS]
            ],
            "…" if len(teams) > _MOST_TEAMS else "",
        ),
    ]
    return "\n\n".join(filter(None, parts))
