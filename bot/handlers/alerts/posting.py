"""Posting alerts, and offering the commander the activation that one calls for. A person always decides."""

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc import staffing
from bot.eoc.rights import ROSTER
from bot.handlers.routes import after, view
from bot.handlers.scene import Scene
from bot.handlers.status import status_part
from storage.alerts import Alert
from storage.log import LogLine
from storage.outbox import Priority


@after("alert.received")
async def post(scene: Scene, line: LogLine) -> None:
    alert = await Alert.get(scene.db, line.facts["alert_id"])
    card = Card("alert", alert.id)
    if line.facts["graver"]:
        await scene.announce(card, Priority.CALLOUT)
        if await _offer(scene, alert):
            await scene.tell(await staffing.commanders(scene), card, Priority.CALLOUT)
    else:
        # A typhoon warning is reissued every hour, for days.
        await scene.announce(card, Priority.NOTE if line.facts["repeats"] else Priority.CARD)


@after("alert.lifted")
async def lifted(scene: Scene, line: LogLine) -> None:
    text = scene.t("alert.lifted", headline=line.facts["headline"], town=scene.township.area.town)
    await scene.announce(Message(text=text, drill=False), Priority.CARD)


@view("alert")
async def draw(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    """An alert is real even during a drill. One that ended while it waited is not sent."""
    t, alert = scene.t, await Alert.get(scene.db, int(subjects[0]))
    if alert.ended or alert.expires_at <= scene.now:
        return None
    offer = await _offer(scene, alert)
    issued = t(
        "alert.issued",
        issuer=clip(alert.issuer, 40),
        sent=scene.time(alert.sent_at),
        expires=scene.time(alert.expires_at),
    )
    areas = t("alert.areas", areas=clip(t.join(alert.areas), 300)) if any(alert.areas) else ""
    parts = [
        lines(issued.strip(), areas),
        lines(clip(alert.description, 1200), clip(alert.instruction, 400), clip(alert.web, 200)),
        t("alert.criteria", **_activation(scene, alert)) if offer else "",
    ]
    return Message(
        title=t("alert.updated" if alert.is_update else "alert.title", headline=alert.headline),
        text="\n\n".join(filter(None, parts)),
        buttons=[[offer]] if offer else [],
        urgent=offer is not None,
        drill=False,
    )


@status_part(51, ROSTER)
async def in_force(scene: Scene) -> str:
    headlines = dict.fromkeys(alert.headline for alert in await Alert.in_force(scene.db, scene.now))
    return clip(scene.t("alert.in_force", headlines=scene.t.join([*headlines])), 200) if headlines else ""


async def _offer(scene: Scene, alert: Alert) -> Button | None:
    """None when the centre is already open at that level or higher."""
    event = await scene.event()
    is_open = event and not event.drill
    if not alert.level or (event and is_open and event.level <= alert.level):
        return None
    label = scene.t("alert.raise" if is_open else "alert.open", **_activation(scene, alert))
    return press(label, "activate", alert.hazard, alert.level)


def _activation(scene: Scene, alert: Alert) -> dict[str, str]:
    return {"hazard": scene.t(f"hazard.{alert.hazard}"), "level": scene.t(f"level.{alert.level}")}
