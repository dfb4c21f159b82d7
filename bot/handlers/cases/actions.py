"""The button that does one thing to many cases."""

from bot.chat import Button, press
from bot.eoc.cases import bulk
from bot.handlers.core.context import Turn
from storage.cases import Case
from storage.teams import Team


async def button_for(turn: Turn, name: str, case_ids: list[int], *, every: bool = True) -> list[Button]:
    """A button for those of the cases that the action applies to now. Empty if there are too few."""
    cases = bulk.applicable(turn, turn.person, name, await Case.among(turn.db, case_ids[: bulk.MOST_AT_ONCE]))
    if name == "dispatch" and not await Team.active(turn.db):
        return []
    if len(cases) < (2 if name == "merge" else 1):
        return []
    label = turn.t(
        "bulk.every" if every else "bulk.some", action=turn.t(f"bulk.action.{name}"), count=len(cases)
    )
    return [press(label, "bulk", name, (await bulk.bundle_of(turn, cases)).id)]
