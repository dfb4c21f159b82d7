"""Imports a file into an empty township, without starting a bot."""

from contextlib import asynccontextmanager
from dataclasses import dataclass

from bot.eoc.centre import Centre, outside_the_bot
from bot.eoc.imports import every_importer
from bot.problem import Problem
from bot.reading.tables.kinds import recognise
from bot.reading.tables.sheets import read_sheets
from bot.reading.tables.table import find_table
from bot.township.atlas import area_of
from bot.township.config import Config
from bot.township.township import Township
from storage.database import Database
from storage.folder import DataFolder
from tests.support.town import START

UNITS = ["民政組", "工務組", "環保組"]


@dataclass
class Office:
    centre: Centre

    async def load(self, content, if_asked="roster"):
        """What the preview would say. The kind of file is recognised or asked for, as it is in the chat."""
        content = content.encode() if isinstance(content, str) else content
        t, importers = self.centre.township.t, every_importer()
        try:
            sheets = read_sheets(content)
            layouts, is_sure = recognise(sheets, [each.layout for each in importers.values()])
            if not layouts:
                return "not recognised"
            layout = next((each for each in layouts if not is_sure and each.name == if_asked), layouts[0])
            outcome = await importers[layout.name].run(self.centre, None, find_table(sheets, layout))
        except Problem as problem:
            return problem.worded(t)
        return "\n".join(outcome.details(t))

    async def every(self, record):
        return await record.every(self.centre.db)


@asynccontextmanager
async def office(folder, name="彰化縣北斗鎮", **settings):
    township = Township(Config(township=name, units=UNITS, routing={}, **settings), area=area_of(name))
    async with (
        Database.open(DataFolder(folder)) as database,
        outside_the_bot(database, START, township) as centre,
    ):
        yield Office(centre)
