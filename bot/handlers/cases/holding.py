"""暫緩 in the chat: one case, all of a unit's, or all outdoor work."""

from datetime import datetime
from typing import get_args

from bot.chat import Card, Message, lines, press
from bot.eoc.cases import bulk, holds
from bot.eoc.cases.access import Overtaken
from bot.eoc.people import staffing
from bot.eoc.rights import COMMANDERS, ROSTER, STAFF
from bot.flows.forms.cases import HOLD_UNTIL
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged, status_part
from bot.problem import Problem
from storage.cases import Case, Hold
from storage.log import LogLine

_NAMED = 5


@case_button("hold", ROSTER, "order")
async def ask_why(turn: Turn, case: Case) -> None:
    holds.check_may_hold(turn.person, case)
    if case.hold:  # show the card, which has the button to resume
        raise Overtaken
    await turn.reply(await reasons(turn, [case]))


async def reasons(turn: Turn, cases: list[Case], remark: str = "") -> Message:
    t, bundle = turn.t, await bulk.bundle_of(turn, cases)
    buttons = [press(t(f"hold.{reason}"), "hold_for", bundle.id, reason) for reason in get_args(Hold)]
    named = [case_text.one_line(turn, case, 20) for case in cases[:_NAMED]]
    text = lines(*named, "…" if len(cases) > _NAMED else "", remark)
    return Message(title=t("hold.why", count=len(cases)), text=text, buttons=[buttons], drill=cases[0].drill)


@button("hold_for")
async def hold_for(turn: Turn, bundle_id: int, reason: str) -> None:
    if reason == "time":
        await forms.begin(turn, HOLD_UNTIL, subject=bundle_id)
    else:
        await turn.redraw(await _hold(turn, bundle_id, "wind" if reason == "wind" else "equipment", None))


@forms.submitted(HOLD_UNTIL)
async def hold_until(turn: Turn, session: FormSession) -> None:
    until = datetime.fromisoformat(session.answers["until"])
    await turn.reply(await _hold(turn, int(session.draft.subject), "time", until))


@case_button("resume", ROSTER, "order")
async def resume(turn: Turn, case: Case) -> None:
    await holds.resume(turn, turn.person, case)
    await turn.redraw(Card("order", case.id))


@command("holdall", COMMANDERS, section="command", order=31, public=True)
async def hold_outdoors(turn: Turn) -> None:
    await turn.reply(
        _order(turn, "held", len(await holds.hold_outdoors(turn, turn.person)), turn.person.name)
    )


@command("resumeall", COMMANDERS, section="command", order=32, public=True)
async def release_outdoors(turn: Turn) -> None:
    await turn.reply(
        _order(turn, "released", len(await holds.release_outdoors(turn, turn.person)), turn.person.name)
    )


@on_logged("outdoors.held", "outdoors.released", essential=True)
async def tell_the_units(context: Context, line: LogLine) -> None:
    what = line.kind.partition(".")[2]
    crews = [person for unit in line.facts["units"] for person in await staffing.crew(context, unit)]
    text = context.t(f"hold.outdoors.{what}_for_crews", name=line.actor)
    await context.tell(crews, Message(text=text, buttons=[[offer(context.t, "cases")]]))
    await context.announce(_order(context, what, line.facts["count"], line.actor), besides=context.origin)


@on_logged("event.closed")
async def end_with_the_event(context: Context, line: LogLine) -> None:
    """Stops holding new cases. Those already on hold stay so, and are asked about daily."""
    await holds.forget_outdoors(context)


@status_part(STAFF)
async def outdoors(context: Context) -> str:
    name = await holds.outdoors_held_by(context)
    return context.t("hold.outdoors.status", name=name) if name else ""


async def _hold(turn: Turn, bundle_id: int, reason: Hold, until: datetime | None) -> Message:
    t, (cases, _) = turn.t, await bulk.unchanged(turn, bundle_id)
    if not (cases := await bulk.hold(turn, turn.person, cases, reason, until)):
        raise Problem("bulk.none_left")
    why, first = case_text.hold(turn, cases[0]), cases[0]
    text = (
        t("hold.done_one", number=first.number, reason=why)
        if len(cases) == 1
        else t("hold.done", count=len(cases), reason=why)
    )
    rest = await Case.open_for_unit(turn.db, first.unit or "", bulk.MOST_AT_ONCE)
    rest = bulk.applicable(turn, turn.person, "hold", [case for case in rest if case.unit == first.unit])
    buttons = [[press(t("hold.button.resume"), "bulk", "resume", bundle_id)]]
    if rest:
        label = t("hold.the_rest_too", unit=first.unit, count=len(rest))
        buttons.insert(0, [press(label, "hold_for", (await bulk.bundle_of(turn, rest)).id, reason)])
    return Message(text=text, buttons=buttons, drill=first.drill)


def _order(context: Context, what: str, count: int, name: str) -> Message:
    release = [[offer(context.t, "resumeall")]] if what == "held" else []
    return Message(text=context.t(f"hold.outdoors.{what}", count=count, name=name), buttons=release)
