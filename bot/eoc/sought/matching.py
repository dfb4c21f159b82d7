"""Suggesting who a person sought may be, and the desk's word on each suggestion."""

import asyncio
import json
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, require
from bot.eoc.sought import seeking
from bot.eoc.sought.likeness import Index
from bot.eoc.sought.seeking import Sought
from bot.problem import Problem
from storage import matches
from storage.entries import Entry
from storage.matches import Match
from storage.people import Person

LOOKED_IN = ("household", "casualty", "vulnerable", "vulnerable_check")  # forms
_RECENT = timedelta(days=30)  # last year's stay in a shelter finds nobody


async def likely(centre: Centre) -> list[Match]:
    """Every pair that is alike now. It reads whole registers, so give it a snapshot."""
    if not (sought := await seeking.current_entries(centre)):
        return []
    rows = await matches.places_to_look(centre.db, centre.now - _RECENT)
    standing = await matches.on_the_standing_list(centre.db)
    return await asyncio.to_thread(_compare, centre, sought, rows, await seeking.drill_ids(centre), standing)


def _compare(
    centre: Centre, sought: list[Entry], rows: Iterable[Sequence[Any]], drills: set[int], standing: set[int]
) -> list[Match]:
    """A drill is kept apart from what is real, but for 保全名冊, which serves both."""
    index = Index({entry.id: seeking.described(centre, entry.answers) for entry in sought})
    in_drill = {entry.id: entry.event_id in drills for entry in sought}
    return [
        Match(sought_id=sought_id, entry_id=entry_id, case_id=case_id, likeness=alike, made_at=centre.now)
        for entry_id, case_id, event_id, answers in rows
        for sought_id, alike in index.like(seeking.described(centre, json.loads(answers)))
        if in_drill[sought_id] == (event_id in drills) or entry_id in standing
    ]


async def suggest(centre: Centre, found: list[Match]) -> bool:
    """Stores what `likely` found, and drops suggestions that no longer hold. True if one is new to decide.

    A pair that the desk has decided is never suggested again.
    """
    ids = [entry.id for entry in await seeking.current_entries(centre)]
    fresh = {match.pair: match for match in found}
    for known in await Match.of(centre.db, ids):
        now = fresh.pop(known.pair, None)
        if known.state == "suggested" and not now:
            await known.delete(centre.db)
        elif known.state == "suggested" and now and now.likeness != known.likeness:
            await known.model_copy(update={"likeness": now.likeness}).save(centre.db)
    added = {(await match.add(centre.db)).id for match in fresh.values()}
    concerned = await Entry.among(centre.db, {match.sought_id for match in fresh.values()})
    people = await seeking.with_leads(centre, concerned)
    return any(lead.match.id in added for person in people for lead in person.suggested)


async def decide(centre: Centre, actor: Person, sought_id: int, match_id: int, *, same: bool) -> Sought:
    """Either word can be taken back by giving the other."""
    require(DESK, actor, centre.township)
    person, match = await seeking.changeable(centre, sought_id), await Match.find(centre.db, match_id)
    if not match or match.sought_id != sought_id:
        raise Problem("sought.match_gone")
    if match.state != ("confirmed" if same else "refused"):
        match.state = "confirmed" if same else "refused"
        await match.save(centre.db)
        await centre.log(
            "sought.matched" if same else "sought.unmatched", actor, person.entry, serial=person.entry.serial
        )
    return await seeking.one(centre, sought_id)
