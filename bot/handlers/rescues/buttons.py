"""The buttons with which the desk or a leader ranks a case, gives it to a team, or settles it."""

from typing import get_args

from bot.chat import Button, press, rows
from bot.eoc.cases.access import directs, is_in_its_team
from bot.eoc.rescues.endings import Decision
from bot.eoc.rights import DESK
from bot.handlers.core.context import Context
from storage.cases import Case, Urgency
from storage.people import Person
from storage.teams import Team


async def directing(context: Context, case: Case, reader: Person | None) -> list[list[Button]]:
    """With no `reader`, it is the desk's card."""
    t, found = context.t, []
    if not case.is_open:
        return []
    if case.unsettled and (not reader or DESK(reader, context.township)):
        found += rows([press(t(f"settle.{each}"), "settle", case.id, each) for each in get_args(Decision)], 2)
    is_theirs = not reader or directs(reader, case)
    if is_theirs and case.life_at_risk:
        others = [each for each in Urgency if each != case.urgency]
        found.append([press(t(f"urgency_mark.{each}"), "urgency", case.id, each) for each in others])
    giving = (
        [press(t("teams.button.give"), "choose_team", case.id)]
        if is_theirs and await Team.active(context.db)
        else []
    )
    if case.team_id and (is_theirs or (reader and is_in_its_team(reader, case))):
        giving.append(press(t("teams.button.put_first"), "put_first", case.id))
        giving += [press(t("teams.button.take_back"), "take_from_team", case.id)] if is_theirs else []
    return [*found, giving] if giving else found
