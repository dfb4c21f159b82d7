"""A shelter's report: every three hours while it is open, and a final one. Its figures always add up."""

from dataclasses import replace

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.people import staffing
from bot.eoc.schedules import obligations
from bot.eoc.shelters.occupancy import balanced, occupancy_of
from bot.flows.form import Answers, Filled
from bot.flows.forms.shelters import RECOUNT, SHELTER_REPORT
from bot.flows.personal import anonymous
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import on_logged
from bot.handlers.paperwork.print_button import print_buttons
from bot.handlers.registers import writing
from bot.handlers.schedules.filing import scheduled
from bot.handlers.schedules.kinds import Kind, prefill
from bot.handlers.shelters import text as shelter_text
from bot.handlers.shelters.registers import HEAD_COUNTS, SHELTER, opening_of
from storage.entries import Entry
from storage.log import LogLine
from storage.outbox import Priority
from storage.owed import Owed, Owers
from storage.shelters import Opening, Shelter

_EVERY_HOURS = 3
_FORM = SHELTER_REPORT.name


@on_logged("shelter.opened")
async def start(context: Context, line: LogLine) -> None:
    await _owe(context, await Opening.get(context.db, line.facts["opening_id"]))


@on_logged("shelter.closed", "shelter.ended_with_drill")
async def finish(context: Context, line: LogLine) -> None:
    opening = await Opening.get(context.db, line.facts["opening_id"])
    await obligations.stop(context, _FORM, str(opening.id))
    if line.kind == "shelter.closed":
        await _owe(context, opening)


@on_logged("shelter.manager_changed", "shelter.taken_over", "shelter.kept_open", "shelter.adopted")
async def carry_on(context: Context, line: LogLine) -> None:
    """What is owed follows the shelter's manager and its event, and stays due when it was."""
    opening = await Opening.get(context.db, line.facts["opening_id"])
    series = await _series(context, opening)
    for owed in series:
        owed.owers, owed.event_id = Owers(person_ids=[opening.manager_id]), opening.event_id
        await owed.save(context.db)
    if opening.state == "open" and not series:
        await _owe(context, opening)


async def buttons(context: Context, opening: Opening) -> list[Button]:
    if not (series := await _series(context, opening)):
        return []
    label = context.t("shelter.button.final_report" if opening.state == "closed" else "shelter.button.report")
    return [press(label, "owed_extra", series[0].id)]


@prefill(SHELTER_REPORT)
async def from_the_registers(context: Context, owed: Owed) -> Answers:
    opening = await opening_of(context, owed.subject)
    earlier = await Entry.about(context.db, _FORM, [owed.subject])
    return await _figures(context, opening, earlier) | {"notes": "", "visitors": ""}  # news is not repeated


async def _received(turn: Turn, owed: Owed, entry: Entry) -> None:
    """A recount goes on the register. The figures are then taken afresh, in case someone came meanwhile."""
    opening, answers = await opening_of(turn, owed.subject), entry.answers
    if "counted_men" in answers and opening.state != "closed":
        subject = replace(await SHELTER.find(turn, owed.subject), keepers=[turn.person.id])
        count = {"men": answers["counted_men"], "women": answers["counted_women"]}
        await writing.add(turn, HEAD_COUNTS, subject, count)
    earlier = [each for each in await Entry.about(turn.db, _FORM, [owed.subject]) if each.id != entry.id]
    words = {key: answer for key, answer in answers.items() if key not in RECOUNT and answer != ""}
    entry.answers = words | await _figures(turn, opening, earlier)
    await entry.save(turn.db)
    await _pass_on(turn, owed, opening, entry)


async def _pass_on(turn: Turn, owed: Owed, opening: Opening, entry: Entry) -> None:
    """Needs and notes name residents, so a group gets the figures and the duty officers get the words."""
    t = turn.t

    def report(answers: Answers, remark: str = "") -> Message:
        filled = Filled(SHELTER_REPORT, answers, turn.township, turn.now)
        return Message(
            title=t("owed.received", title=filled.title, who=owed.heading, serial=entry.serial),
            text=lines(*filled.summary(), remark, t("owed.by", name=turn.person.name)),
            drill=opening.drill,
        )

    figures, whole = anonymous(_FORM, entry.answers), report(entry.answers)
    has_words = figures != entry.answers
    remark = t("shelter.words_sent_privately") if has_words else ""
    await turn.announce(report(figures, remark), Priority.NOTE, besides=turn.chat)
    if has_words:
        await turn.tell(
            [each for each in await staffing.duty_officers(turn) if each.id != turn.person.id], whole
        )
    whole.buttons = [[press(t("owed.extra"), "owed_extra", owed.id), shelter_text.to_panel(turn, opening)]]
    whole.buttons += rows(print_buttons(turn, turn.person, entry), 1)
    await turn.reply(whole)


scheduled(Kind(SHELTER_REPORT, receipt=_received))


async def _figures(context: Context, opening: Opening, earlier: list[Entry]) -> Answers:
    occupancy = await occupancy_of(context.db, opening)
    previous, since = (earlier[-1].answers["present"], earlier[-1].made_at) if earlier else (0, None)
    present = occupancy.present
    arrived, left = balanced(previous, occupancy.arrived(since), occupancy.left(since), present.total)
    return present._asdict() | {
        "stage": "final" if opening.state == "closed" else "interim",
        "previous": previous,
        "arrived": arrived,
        "left": left,
        "present": present.total,
        "taken_in": occupancy.arrived(),
    }


async def _owe(context: Context, opening: Opening) -> None:
    owed = await obligations.owe(
        context,
        _FORM,
        str(opening.id),
        Owers(person_ids=[opening.manager_id]),
        heading=shelter_text.short_name(await Shelter.get(context.db, opening.shelter_id)),
        every_hours=None if opening.state == "closed" else _EVERY_HOURS,
    )
    owed.event_id, owed.lasting = opening.event_id, not opening.drill  # people stay after the centre closes
    await owed.save(context.db)


async def _series(context: Context, opening: Opening) -> list[Owed]:
    """What it still owes or soon will, soonest first."""
    rows = {owed.id: owed for owed in [*await Owed.still_open(context.db), *await Owed.repeating(context.db)]}
    return [owed for owed in rows.values() if (owed.form, owed.subject) == (_FORM, str(opening.id))]
