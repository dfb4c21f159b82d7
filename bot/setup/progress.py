"""Which steps are done. It is read from the files and the database, so set-up can be left and resumed."""

from dataclasses import dataclass

from bot.eoc.people import staffing
from bot.handlers.system import trial_card
from bot.setup.session import Session
from storage import facts
from storage.categories import Category
from storage.people import Person, Role

UNITS_CHECKED, LINE_CONNECTED = "setup:units", "setup:line"  # facts


@dataclass(frozen=True)
class StepsDone:
    done: frozenset[str] = frozenset()
    commander: bool = False
    group: bool = False
    rescuers: bool = False


async def progress_of(session: Session) -> StepsDone:
    settings = session.settings
    async with session.centre() as centre:
        db, township = centre.db, centre.township
        commander = any(each.role == Role.COMMANDER for each in await staffing.commanders(centre))
        chats = await staffing.eoc_chats(centre)
        rescuers = await staffing.crew(centre, township.unit_for(Category.TRAPPED), everyone=True)
        connected = await facts.recall(db, LINE_CONNECTED)
        steps = {
            "township": True,
            "units": await facts.recall(db, UNITS_CHECKED),
            "backup": township.config.backup.folder,
            "lists": any(each.role != Role.COMMANDER for each in await Person.roster(db)),
            "apps": settings.telegram_token or settings.line_access_token,
            "line": connected and connected == settings.public_url,
            "people": commander and chats,
            "check": chats and all([await trial_card.last_was_seen(db, chat) for chat in chats]),
        }
    done = frozenset(step for step, is_done in steps.items() if is_done)
    return StepsDone(done, commander, bool(chats), bool(rescuers))
