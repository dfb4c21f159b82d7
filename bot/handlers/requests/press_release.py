"""新聞稿: drafted from the present figures, approved by the commander, and naming no resident."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations
from bot.eoc.losses import tallies
from bot.eoc.registers import names
from bot.eoc.rights import STAFF
from bot.flows.forms.requests import PRESS_RELEASE
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command
from bot.handlers.duty.text import some
from bot.handlers.losses.totals import not_yet_counted
from bot.handlers.registers import writing
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.requests.approving import declare_request, outdated
from bot.handlers.shelters.text import short_name
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event
from storage.shelters import Opening, Shelter

_TOLL = "toll"  # kept with the answers: the toll that its words give

# A sentence each, of those figures that are above zero. `press_release.figure.<key>` words them.
_SENTENCES = {
    "damage": ("flooded", "trees", "signboards", "roads", "houses_destroyed", "houses_half_destroyed"),
    "people": (*tallies.TOLL, "rescued", "trapped_now"),
    "shelter": ("evacuated", "sheltered", "sheltered_now"),
}


async def _figures(context: Context, event: Event) -> str:
    """A toll of nobody is left unsaid, since the registers may only be behind."""
    t, totals = context.t, await tallies.event_totals(context.db, event.id)
    now = context.township.local(context.now)
    opening = t(
        "press_release.cases",
        month=now.month,
        day=now.day,
        time=f"{now:%H:%M}",
        town=context.township.area.town,
        name=event.name,
        cases=totals["cases"],
        finished=totals["cases"] - totals["open_cases"],
    )
    sentences = [
        t(f"press_release.{topic}", figures=t.join(figures))
        for topic, keys in _SENTENCES.items()
        if (figures := [t(f"press_release.figure.{k}", count=totals[k]) for k in keys if totals.get(k)])
    ]
    villages = evacuations.villages_under(await evacuations.orders_in_force(context.db, event.id))
    running = [o for o in await Opening.running(context.db) if o.state == "open" and o.drill == event.drill]
    shelters = [short_name(each) for each in await Shelter.among(context.db, [o.shelter_id for o in running])]
    return lines(
        opening,
        *sentences,
        t("press_release.evacuating", villages=t.join(villages)) if villages else "",
        t("press_release.shelters", names=some(context, shelters)) if shelters else "",
    )


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not (event := await Event.find(turn.db, subject.event_id)):
        raise Problem("press_release.no_event")
    session.answers["figures"] = await _figures(turn, event)
    if not entry:
        drafted = {
            "headline": turn.t("press_release.headline", town=turn.township.name, name=event.name),
            "appeal": turn.t("press_release.appeal"),
            "contact": turn.person.name,
        }
        session.answers.update(drafted)


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> None:
    """The commander is given the figures as they are when it is sent, not when its form was opened."""
    if entry.voided:
        return
    written = " ".join(entry.answers.get(key, "") for key in ("headline", "words", "appeal"))
    if named := await names.residents_named_in(turn, written):
        raise Problem("press_release.names_residents", names=turn.t.join(named))
    entry.answers["figures"] = await _figures(turn, await Event.get(turn.db, entry.event_id or 0))
    counted = await tallies.casualty_tally(turn.db, entry.event_id)
    entry.answers[_TOLL] = {kind: counted[kind] for kind in tallies.TOLL if kind in counted}
    await entry.save(turn.db)


async def _doubts(context: Context, entry: Entry) -> str:
    """Only of the latest: an earlier one was true of its own time."""
    if any(each.id > entry.id for each in await Entry.of(context.db, PRESS_RELEASE.name, entry.event_id)):
        return ""
    counted = await tallies.casualty_tally(context.db, entry.event_id)
    told = entry.answers.get(_TOLL, counted)
    return lines(
        outdated(context, told, tallies.toll_differences(told, counted, tallies.TOLL)),
        await not_yet_counted(context, await tallies.scope_of(context.db, entry.event_id)),
    )


PRESS_RELEASES = declare_request(
    Register(
        PRESS_RELEASE,
        headline=("headline",),
        hub="requests",
        outlasts=True,
        prepare=_prepare,
        saved=_saved,
        state=_doubts,
    )
)


@command("press", STAFF)
async def draft(turn: Turn) -> None:
    await writing.begin(turn, PRESS_RELEASES)
