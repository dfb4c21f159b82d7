"""A death must reach the register, and must not leave it by accident."""

from collections import Counter
from typing import Final

from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from bot.problem import Problem
from bot.reading.reports.casualty_words import GRAVE, mentions
from storage.cases import UNCOUNTED, Case
from storage.database import Db
from storage.losses import cases_that_tell_of_casualties, told_of
from storage.people import Person

_MENTIONED: Final = "casualty.mentioned"


async def check_may_reject(db: Db, case: Case) -> None:
    if dead := tallies.tally(await tallies.casualties_of(db, case)).get("dead"):
        raise Problem("losses.has_deaths", number=case.number, count=dead)


async def note_words(centre: Centre, case: Case, words: str) -> bool:
    """Logs what the words tell of beyond the register and beyond earlier words. Says whether they did."""
    if case.status in UNCOUNTED or not (said := mentions(words)):
        return False
    registered, told, is_news = await _registered(centre.db, case), await told_of(centre.db, case), False
    for state, people, further in said:
        known = max(registered[state], told.get(state, 0))
        if (count := people + known if further else people) > known:
            what = centre.township.t(f"loss.{state}")
            await centre.log(_MENTIONED, None, case, state=state, count=count, what=what)
            is_news = True
    return is_news


async def unregistered(db: Db, case: Case) -> dict[str, tuple[int, int]]:
    """By state, how many the case's words tell of and how many are registered, where those are fewer."""
    if case.status in UNCOUNTED:
        return {}
    registered, told = await _registered(db, case), await told_of(db, case)
    return {state: (count, registered[state]) for state, count in told.items() if count > registered[state]}


async def unregistered_in(db: Db, scope: tallies.Scope) -> tuple[dict[str, int], list[Case]]:
    """By state, how many more those cases tell of than are registered; and the cases that do."""
    more, cases = Counter[str](), []
    for case in filter(scope, await cases_that_tell_of_casualties(db)):
        if gaps := await unregistered(db, case):
            more.update({state: said - registered for state, (said, registered) in gaps.items()})
            cases.append(case)
    return {state: more[state] for state in GRAVE if state in more}, cases


async def dismiss(centre: Centre, actor: Person, case: Case) -> None:
    """The desk has checked, and the register is right as it is."""
    if await unregistered(centre.db, case):
        await centre.log("casualty.dismissed", actor, case)


async def _registered(db: Db, case: Case) -> dict[str, int]:
    """Someone badly hurt may since have died, so deaths that no words told of count for them too."""
    counts = tallies.tally(each for each in await tallies.casualties_of(db, case) if each.entry)
    told = await told_of(db, case)
    registered = {state: counts.get(state, 0) for state in GRAVE}
    registered["seriously_injured"] += max(0, registered["dead"] - told.get("dead", 0))
    return registered
