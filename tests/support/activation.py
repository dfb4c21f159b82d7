"""Opening and closing the centre the way a commander does."""

from bot.eoc.people import roster
from storage.events import Event
from storage.people import Person


async def open_event(town, name="測試颱風", *, hazard="風災", level="一級", drill=False):
    """`hazard` and `level` are the words on their buttons. Returns the event."""
    await town.commander.say("/activate")
    if town.commander.chat.last.button("真實災害"):
        await town.commander.press("真實災害")
    await town.commander.fill(hazard, level)
    await town.commander.say(name)
    await town.commander.fill(*(["是演練"] if drill else []), "送出")
    return await town.read(Event.current)


async def close_event(town):
    await town.commander.say("/deactivate")
    await town.commander.press("確定撤除")
    return await town.read(Event.latest)


async def name_substitute(town, actor, substitute):
    async with town.app.services.context() as context:
        person = await Person.get(context.db, actor.id)
        await roster.change(context, None, person.model_copy(update={"substitute_id": substitute.id}))
