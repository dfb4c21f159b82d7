"""What a reporter is told once their report is a case."""

from datetime import timedelta

from bot.chat import Message, channel_of, lines, press
from bot.eoc import staffing
from bot.handlers.cases import describing
from bot.handlers.commands import offer
from bot.handlers.scene import Scene
from storage import strikes
from storage.cases import Case, Status
from storage.outbox import Outgoing, Priority
from storage.people import Account, Person

_WARNED = "rescuers_unreachable"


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
    return await _warning(scene, case) or scene.t("report.rescue_sent", unit=case.unit)


async def warn_reporters(scene: Scene, case: Case) -> None:
    """When a rescue's work order turns out not to get through, unless they know."""
    waiting = case.life_at_risk and case.status == Status.ASSIGNED
    if not waiting or await strikes.count(scene.db, _WARNED, str(case.id), scene.now - timedelta(hours=1)):
        return
    if text := await _warning(scene, case):
        message = Message(title=describing.title(scene, case), text=text, urgent=True, drill=case.drill)
        reporters = await Person.among(scene.db, await case.reporter_ids(scene.db))
        await scene.tell(reporters, message, Priority.REPLY)


async def _warning(scene: Scene, case: Case) -> str:
    """Empty while someone in the crew can be reached. Otherwise it is noted as given."""
    crew = await Person.in_units(scene.db, case.units)
    for account in await Account.of(scene.db, [person.id for person in crew]):
        if await _can_send(scene, account):
            return ""
    await strikes.add(scene.db, _WARNED, str(case.id), scene.now)
    people = [*crew[:2], *await staffing.duty_officers(scene)]
    phones = [describing.person(person) for person in people if person.phone][:3]
    return lines(scene.t("report.rescuers_unreachable"), *phones)


async def _can_send(scene: Scene, account: Account) -> bool:
    channel = scene.office.channels.get(channel_of(account.address))
    if not channel or account.blocked or await Outgoing.is_stalled(scene.db, account.address):
        return False
    return (quota := channel.quota()) is None or quota.used < quota.limit
