"""A shelter in words. Nothing here names a resident, so any of it may go to a group."""

from bot.chat import Button, clip, lines, press
from bot.eoc.shelters.occupancy import Heads
from bot.eoc.shelters.standing import Standing
from bot.handlers.core.context import Context
from storage.people import Person
from storage.shelters import Crowding, Opening, Shelter


def short_name(shelter: Shelter) -> str:
    return clip(shelter.name, 24)


def where(shelter: Shelter) -> str:
    village = "" if (shelter.village or "") in shelter.address else shelter.village
    return " ".join(filter(None, [village, shelter.address]))


def load(context: Context, standing: Standing) -> str:
    """`120／150 人 ⚠️快滿了`."""
    t, capacity = context.t, standing.shelter.capacity
    figures = t("shelter.load" if capacity else "shelter.people", people=standing.people, capacity=capacity)
    if standing.crowding == Crowding.ROOMY:
        return figures
    return f"{figures} {t(f'shelter.crowding.{standing.crowding.name.lower()}')}"


def one_line(context: Context, standing: Standing) -> str:
    t, drill = context.t, standing.opening and standing.opening.drill
    name = (t("chat.drill") if drill else "") + short_name(standing.shelter)
    figures = load(context, standing) if standing.state != "closed" else ""
    return "｜".join(filter(None, [name, t(f"shelter.state.{standing.state}"), figures]))


def heads(context: Context, present: Heads) -> str:
    among = [
        context.t(f"shelter.among.{key}", count=count)
        for key in ("seniors", "children", "special_care")
        if (count := getattr(present, key))
    ]
    sexes = context.t("shelter.sexes", men=present.men, women=present.women)
    return lines(sexes, context.t.join(among))


async def manager(context: Context, opening: Opening) -> str:
    person = await Person.get(context.db, opening.manager_id)
    return context.t("shelter.manager", name=" ".join(filter(None, [person.name, person.phone])))


def to_panel(context: Context, opening: Opening, label: str = "") -> Button:
    return press(label or context.t("shelter.button.panel"), "shelter", opening.id)
