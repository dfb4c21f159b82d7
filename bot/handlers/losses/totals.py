"""Casualties and damage in /status and in 災情統計."""

from collections.abc import Iterable, Mapping

from bot.eoc import losses
from bot.flows.form import Answers
from bot.flows.forms.scheduled import DAMAGE_SUMMARY
from bot.handlers.routes import after
from bot.handlers.scene import Scene
from bot.handlers.schedules.kinds import prefill
from bot.handlers.status import status_part
from storage.log import LogLine
from storage.loss_kinds import DAMAGE_KINDS, STATES
from storage.losses import follow_their_cases
from storage.owed import Owed


def worded(scene: Scene, counts: Mapping[str, float], kinds: Iterable[str]) -> str:
    """Such as 死亡 1、重傷 2. What nobody reported is left out."""
    return scene.t.join([f"{scene.t(f'loss.{kind}')} {counts[kind]}" for kind in kinds if kind in counts])


@status_part(65)
async def casualty_totals(scene: Scene) -> str:
    """While the centre is closed, those of open cases."""
    event = await scene.event()
    toll = worded(scene, await losses.casualty_tally(scene.db, event.id if event else None), STATES)
    return scene.t("losses.status.casualties", toll=toll) if toll else ""


@status_part(66)
async def damage_totals(scene: Scene) -> str:
    event = await scene.event()
    counts = await losses.damage_tally(scene.db, event.id) if event else {}
    return scene.t("losses.status.damage", toll=worded(scene, counts, DAMAGE_KINDS)) if counts else ""


@prefill(DAMAGE_SUMMARY)
async def from_the_registers(scene: Scene, owed: Owed) -> Answers:
    totals = await losses.totals(scene.db, owed.event_id) if owed.event_id else {}
    return {field.key: totals.get(field.key) for field in DAMAGE_SUMMARY.fields}


@after("event.opened")
async def adopt_entries(scene: Scene, line: LogLine) -> None:
    await follow_their_cases(scene.db, line.event_id or 0)
