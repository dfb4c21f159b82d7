"""Many cases at once, filed through the real rules without the conversation."""

from bot.eoc.intake import filing
from storage.cases import Report
from storage.categories import EMIC_TYPES, Category
from storage.people import Person
from tests.support.town import spot


async def file_cases(town, count, category=Category.TREE, **facts):
    """They are queued and not yet sent: the next `settle` finds them all waiting."""
    filed = []
    async with town.app.services.context() as context:
        reporter = await Person.get(context.db, town.chief.id)
        for n in range(count):
            latitude, longitude = spot(n)
            report = Report(
                category=category,
                emic_type=EMIC_TYPES[category],
                life_at_risk=category == Category.TRAPPED,
                description=f"第{n}件",
                latitude=latitude,
                longitude=longitude,
                village="七星里",
                reported_at=context.now,
            )
            filed.append(await filing.file_case(context, reporter, report.model_copy(update=facts), []))
    return filed
