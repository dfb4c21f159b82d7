"""The units, and which gets each kind of case."""

import re

from bot.problem import Problem
from bot.setup import township_file
from bot.setup.progress import UNITS_CHECKED
from bot.setup.session import Note, Posted, Session
from bot.setup.steps import Actions, Values
from bot.township.loading import load_township
from storage import facts
from storage.categories import Category
from storage.units import in_use


async def shown(session: Session) -> Values:
    township = load_township(session.folder)
    categories = sorted(Category, key=lambda each: each != Category.TRAPPED)
    return {"units": township.config.units, "routing": {c.value: township.unit_for(c) for c in categories}}


async def save(session: Session, posted: Posted) -> bool:
    old = load_township(session.folder)
    units = old.config.units
    if {name for name in posted.fields if name.startswith("unit:")} != {f"unit:{unit}" for unit in units}:
        raise Problem("setup.outdated_page")
    names = {unit: posted[f"unit:{unit}"] for unit in units}
    added = [unit.strip() for unit in re.split(r"[,，、\n]", posted["added"]) if unit.strip()]
    chosen = {category: posted[f"route:{category}"] for category in Category}
    # A kind that follows `other` stays unlisted, unless the two now part.
    routing = {
        category.value: unit
        for category, unit in chosen.items()
        if category in old.config.routing or unit != chosen[Category.OTHER]
    }
    township_file.set_units(session.folder, names, added, routing)
    async with session.centre(writing=True) as centre:
        await facts.remember(centre.db, UNITS_CHECKED, "yes")
        gone = sorted(await in_use(centre.db) - {*centre.township.config.units})
    t = session.t
    session.notes.append(Note("ok", t("setup.units.saved")))
    if gone:
        session.notes.append(Note("warning", t("setup.units.gone", units=t.join(gone))))
    return not added  # a new unit may want a kind of case


ACTIONS: Actions = {"save": save}
