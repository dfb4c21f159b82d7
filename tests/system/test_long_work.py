"""Long work is done beside the write lock. The `scale` benchmark times it."""

import asyncio
import threading

import pytest

from bot.eoc.imports import Importer
from bot.eoc.people import roster
from bot.eoc.people.roster_import import import_roster
from bot.eoc.rehearsed_imports import imported
from bot.reading.tables.table import read_table
from storage.people import Person

NAMES = [f"志工{n}" for n in range(25)]


async def import_while(town, meanwhile):
    """`meanwhile` runs each time that the import has been worked out. Returns how often that was."""
    services, loop, rehearsals = town.app.services, asyncio.get_running_loop(), []

    async def apply(*arguments):
        await import_roster.apply(*arguments)
        if threading.current_thread() is not threading.main_thread():
            rehearsals.append(asyncio.run_coroutine_threadsafe(meanwhile(len(rehearsals)), loop).result(30))

    table = read_table("\n".join(["姓名", *NAMES]).encode(), import_roster.layout)
    importer, sender = Importer(import_roster.layout, apply), f"telegram:{town.duty.user}"
    async with imported(importer, table, town.folder, services.context, sender, dry=False):
        pass
    return len(rehearsals)


async def names(town):
    return [person.name for person in await town.read(Person.roster)]


async def add(town, name):
    async with town.app.services.context() as context:
        await roster.add(context, None, Person(name=name))


async def test_a_report_is_taken_while_a_roster_is_being_imported(telegram_town):
    town = telegram_town
    assert await import_while(town, lambda _: town.chief.report()) == 1
    assert (await names(town))[-25:] == NAMES
    assert len(await town.cases()) == 1


async def test_someone_added_meanwhile_is_not_added_twice(telegram_town):
    town = telegram_town
    assert await import_while(town, lambda n: asyncio.sleep(0) if n else add(town, "志工3")) == 2
    assert (await names(town)).count("志工3") == 1


async def test_an_import_ends_although_the_roster_keeps_changing(telegram_town):
    await import_while(telegram_town, lambda n: add(telegram_town, f"新人{n}"))
    assert (await names(telegram_town))[-25:] == NAMES


async def test_a_report_is_taken_while_status_is_being_added_up(telegram_town, monkeypatch):
    town, loop = telegram_town, asyncio.get_running_loop()

    async def slow_part(context):
        asyncio.run_coroutine_threadsafe(add(town, "新人"), loop).result(30)
        return "算完了"

    monkeypatch.setitem(town.app.services.routes.status_parts, slow_part, lambda *_: True)
    assert "算完了" in await town.duty.say("/status")
    assert (await names(town)).count("新人") == 1


@pytest.mark.faulty
async def test_a_status_that_cannot_be_added_up_says_so(telegram_town, monkeypatch):
    async def broken_part(context):
        raise ZeroDivisionError

    monkeypatch.setitem(telegram_town.app.services.routes.status_parts, broken_part, lambda *_: True)
    await telegram_town.chief.say("/status")
    for _ in range(6):
        await telegram_town.wait(minutes=1)
    assert "統計不出來" in telegram_town.chief.chat
