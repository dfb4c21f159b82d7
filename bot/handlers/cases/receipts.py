"""What a reporter is told once their report is a case."""

from bot.chat import Message, channel_of, lines, press
from bot.eoc import staffing
from bot.handlers.cases import describing
from bot.handlers.commands import offer
from bot.handlers.scene import Scene
from storage.cases import Case
from storage.people import Person


async def receipt(scene: Scene, case: Case, title: str) -> Message:
    t, rescue = scene.t, case.life_at_risk and case.is_open
    if rescue:
        what_next = lines(await dispatch_news(scene, case), t("flow.call_119"))
    else:
        what_next = t("report.what_next") if case.is_open else describing.state(scene, case)
    return Message(
        title=t(title, number=case.number),
        text=lines(f"{describing.kind(scene, case)}｜{describing.place(scene, case)}", what_next),
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id), offer(t, "report")]],
        urgent=rescue,
        drill=case.drill,
    )


async def dispatch_news(scene: Scene, case: Case) -> str:
    """The reporter must not believe that help is coming when the bot can tell nobody."""
    crew = await Person.in_units(scene.db, case.units)
    if any(_can_send(scene, address) for address in (await staffing.addresses(scene, crew)).values()):
        return scene.t("report.rescue_sent", unit=case.unit)
    people = [*crew[:2], *await staffing.duty_officers(scene)]
    phones = [describing.person(person) for person in people if person.phone][:3]
    return lines(scene.t("report.rescuers_unreachable"), *phones)


def _can_send(scene: Scene, address: str) -> bool:
    channel = scene.office.channels.get(channel_of(address))
    quota = channel.quota() if channel else None
    return channel is not None and (quota is None or quota.used < quota.limit)
