"""/contractors, and the register in which a contractor finishes a case."""

from dataclasses import replace

from bot.chat import Card, Message, lines, press, rows
from bot.eoc.cases import working
from bot.eoc.contractors import work
from bot.eoc.rescues.teams import DISPATCHERS
from bot.flows.forms.contractors import WORK_DONE
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command
from bot.handlers.registers import writing
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE, About, Subject, id_in
from bot.problem import NotACommand, Problem
from bot.reading.folding import fold
from locales import in_every_language
from storage.cases import Case, Status
from storage.entries import Entry
from storage.loss_kinds import QUANTITIES
from storage.people import Person
from storage.teams import Team


@command("contractors", DISPATCHERS)
async def show(turn: Turn, words: str = "") -> None:
    """The list, or `add NAME`. It is in no menu: once made, a contractor is among the teams."""
    t, (first, _, name) = turn.t, " ".join(words.split()).partition(" ")
    if fold(first) in "|".join(in_every_language("work.add")).split("|"):
        await turn.reply(Card("team", (await work.engage(turn, turn.person, name)).id))
    elif words:
        raise NotACommand("work.how")
    else:
        teams = [press(each.name, "team", each.id) for each in await Team.active(turn.db) if each.contractor]
        listing = press(WORK.title(turn), "entries", WORK.name, "", 0)
        message = Message(
            title=t("command.contractors.label"), text=t("work.how"), buttons=[*rows(teams, 2), [listing]]
        )
        await turn.reply(message)


async def begin(turn: Turn, case: Case, note: str) -> None:
    await writing.begin(turn, WORK, work.subject_of(case), {"note": note[:500]} if note else None)


async def _find(context: Context, key: str) -> Subject:
    case_id, _, team_id = key.partition("-")
    of_case, team = await CASE.find(context, case_id), await Team.get(context.db, id_in(team_id))
    members = [person.id for person in await Person.in_team(context.db, team.id)]
    return replace(
        of_case, key=key, name=f"{team.name} {of_case.name}", keepers=members, absorbed=(), home=None
    )


async def _given_out(turn: Turn) -> dict[str, str]:
    teams = [team for team in await Team.active(turn.db) if team.contractor]
    cases = [case for team in teams for case in await Case.run_of(turn.db, team.id)]
    return {work.subject_of(case): f"{case.team} {case.number}" for case in cases[:20]}


async def _is_theirs(turn: Turn, subject: Subject) -> None:
    """Staff may record work on a case that has since gone to others."""
    if subject.case and work.subject_of(subject.case) != subject.key and not WORK.may_write(turn):
        raise Problem("work.not_theirs", number=subject.case.number)


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    """A new entry finishes the case, unless that has changed hands or become a rescue meanwhile."""
    case = await Case.get(turn.db, entry.case_id or 0)
    await work.keep(turn, turn.person, entry, case)
    is_theirs = work.subject_of(case) == entry.subject and working.is_in_hand(turn.person, case)
    if before or case.life_at_risk or not is_theirs:
        return ""
    filled = WORK.filled(turn, entry)
    words = lines(turn.t.join([filled.shown(key) for key in QUANTITIES]), filled.shown("note"))
    await working.finish(turn, turn.person, case, words, [], vehicles=entry.answers["machines"])
    return turn.t("order.finished", number=case.number)


async def _state(context: Context, entry: Entry) -> str:
    case = await Case.get(context.db, entry.case_id or 0)
    return context.t("work.accepted" if case.status == Status.CLOSED else "work.unaccepted")


WORK = writing.declare(
    Register(
        WORK_DONE,
        headline=QUANTITIES,
        about=About("job", _find, _given_out),
        hub="equipment",
        admits=_is_theirs,
        saved=_saved,
        state=_state,
    )
)
