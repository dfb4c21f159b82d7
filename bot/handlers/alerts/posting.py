"""Posting alerts, and offering the commander the activation that one calls for. A person always decides."""

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.people import staffing
from bot.eoc.rights import ROSTER
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part, view
from storage.alerts import Alert
from storage.log import LogLine
from storage.outbox import Priority


@on_logged("alert.received")
async def post(context: Context, line: LogLine) -> None:
    alert = await Alert.get(context.db, line.facts["alert_id"])
    card = Card("alert", alert.id)
    if line.facts["graver"]:
        await context.announce(card, Priority.CALLOUT)
        if await _offer(context, alert):
            await context.tell(await staffing.commanders(context), card, Priority.CALLOUT)
    else:
        # A typhoon warning is reissued every hour, for days.
        await context.announce(card, Priority.NOTE if line.facts["repeats"] else Priority.CARD)


@on_logged("alert.lifted")
async def lifted(context: Context, line: LogLine) -> None:
    text = context.t("alert.lifted", headline=line.facts["headline"], town=context.township.area.town)
    await context.announce(Message(text=text, drill=False), Priority.CARD)


@view("alert")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    """An alert is real even during a drill. One that ended while it waited is not sent."""
    t, alert = context.t, await Alert.get(context.db, int(subjects[0]))
    if alert.ended or alert.expires_at <= context.now:
        return None
    offer = await _offer(context, alert)
    issued = t(
        "alert.issued",
        issuer=clip(alert.issuer, 40),
        sent=context.time(alert.sent_at),
        expires=context.time(alert.expires_at),
    )
    areas = t("alert.areas", areas=clip(t.join(alert.areas), 300)) if any(alert.areas) else ""
    parts = [
        lines(issued.strip(), areas),
        lines(clip(alert.description, 1200), clip(alert.instruction, 400), clip(alert.web, 200)),
        t("alert.criteria", **_activation(context, alert)) if offer else "",
    ]
    return Message(
        title=t("alert.updated" if alert.is_update else "alert.title", headline=alert.headline),
        text="\n\n".join(filter(None, parts)),
        buttons=[[offer]] if offer else [],
        urgent=offer is not None,
        drill=False,
    )


@status_part(ROSTER)
async def in_force(context: Context) -> str:
    headlines = dict.fromkeys(alert.headline for alert in await Alert.in_force(context.db, context.now))
    return clip(context.t("alert.in_force", headlines=context.t.join([*headlines])), 200) if headlines else ""


async def _offer(context: Context, alert: Alert) -> Button | None:
    """None when the centre is already open at that level or higher."""
    event = await context.event()
    is_open = event and not event.drill
    if not alert.level or (event and is_open and event.level <= alert.level):
        return None
    label = context.t("alert.raise" if is_open else "alert.open", **_activation(context, alert))
    return press(label, "activate", alert.hazard, alert.level)


def _activation(context: Context, alert: Alert) -> dict[str, str]:
    return {"hazard": context.t(f"hazard.{alert.hazard}"), "level": context.t(f"level.{alert.level}")}
