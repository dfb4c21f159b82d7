"""Posting alerts, and offering the commander the activation that one calls for. A person always decides."""

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.people import staffing
from bot.eoc.rights import ROSTER
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part, view
from storage.alerts import Alert
from storage.log import LogLine
from storage.outbox import Priority

_ROOM_FOR_OTHER_PARTS = 1400  # characters, of the 4,096 in a Telegram message


@on_logged("alert.received")
async def post(context: Context, line: LogLine) -> None:
    alert = await Alert.get(context.db, line.facts["alert_id"])
    card = Card("alert", alert.id)
    if line.facts["graver"] or line.facts["turned_red"]:
        await context.announce(card, Priority.CALLOUT)
        if line.facts["turned_red"] or await _offer(context, alert):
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
    parts = [
        lines(issued.strip(), _areas(context, alert.areas)),
        lines(clip(alert.description, 1200), clip(alert.instruction, 400)),
        *_other_parts(context, alert),
        clip(alert.web, 200),
        t("alert.criteria", **_activation(context, alert)) if offer else "",
    ]
    return Message(
        title=t("alert.updated" if alert.is_update else "alert.title", headline=alert.headline),
        text="\n\n".join(filter(None, parts)),
        buttons=[[offer]] if offer else [],
        urgent=offer is not None or bool(alert.red_areas),
        drill=False,
    )


@status_part(ROSTER)
async def in_force(context: Context) -> str:
    alerts = await Alert.in_force(context.db, context.now)
    headlines = dict.fromkeys(headline for alert in alerts for headline, _ in alert.gist)
    return clip(context.t("alert.in_force", headlines=context.t.join([*headlines])), 200) if headlines else ""


def _other_parts(context: Context, alert: Alert) -> list[str]:
    """They share what room is left, and do not repeat the first part's words."""
    room = _ROOM_FOR_OTHER_PARTS // max(len(alert.other_parts), 1)
    return [
        clip(
            lines(
                context.t("alert.part", headline=part.headline),
                _areas(context, part.areas),
                part.description if part.description != alert.description else "",
                part.instruction if part.instruction != alert.instruction else "",
            ),
            max(room, 2),
        )
        for part in alert.other_parts
    ]


def _areas(context: Context, names: list[str]) -> str:
    """Without the county and township before each village, so that all of them fit."""
    ours = context.township.area.county + context.township.area.town
    short = [name.replace("台", "臺").removeprefix(ours) or name for name in names]
    return context.t("alert.areas", areas=clip(context.t.join(short), 300)) if any(names) else ""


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
