"""The commander's invitation. The page ticks by itself as people join and the group is set."""

import segno

from bot.eoc.people import invites
from bot.setup.session import Session
from bot.setup.steps import Actions, Values
from storage.categories import Category
from storage.people import Person, Role


async def shown(session: Session) -> Values:
    async with session.centre(writing=True) as centre:
        # One on the roster gets their own code, or they would be there twice.
        invited = [each for each in await Person.with_roles(centre.db, [Role.COMMANDER]) if each.invite_code]
        code = invited[0].invite_code if invited else await invites.founding_code(centre)
        links = await invites.links(centre, code) if code else {}
    return {
        "name": invited[0].name if invited else "",
        "code": code,
        "pictures": {
            app: segno.make(link).svg_data_uri(scale=5, light="white") for app, link in links.items()
        },
        "rescue_unit": centre.township.unit_for(Category.TRAPPED),
    }


ACTIONS: Actions = {}
