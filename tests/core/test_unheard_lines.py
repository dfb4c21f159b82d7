"""No change is committed that nobody will be told of."""

import pytest

from bot.eoc.cases import deciding
from bot.eoc.centre import Centre, outside_the_bot
from storage.database import UnheardLines
from storage.people import Person


async def test_a_bare_centre_is_undone_and_another_process_is_heard_by_the_bot(telegram_town):
    town, services = telegram_town, telegram_town.app.services
    case, commander = await town.chief.report(), await town.read(Person.get, town.commander.id)
    with pytest.raises(UnheardLines, match="approved"):
        async with services.database.transaction() as db:
            await deciding.approve(
                Centre(db, town.clock.now(), services.township), commander, case, case.round
            )
    case = await town.case()
    assert case.status == "pending"

    async with outside_the_bot(services.database, town.clock.now(), services.township) as centre:
        await deciding.approve(centre, commander, case, case.round)
    await town.settle()
    assert case.number in town.cleaner.chat.news()
