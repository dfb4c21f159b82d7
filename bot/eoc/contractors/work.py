"""A contractor is a team that finishes a case by recording its work, which is what it is paid by."""

from typing import Final

from bot.eoc.centre import Centre
from bot.eoc.rescues import teams
from bot.eoc.rights import STAFF
from bot.problem import Problem
from bot.township.township import Township
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.entries import Entry
from storage.loss_kinds import QUANTITIES
from storage.people import Person
from storage.teams import Team

WORK: Final = "work_done"  # the form; its subject is `<case id>-<team id>`


async def engage(centre: Centre, actor: Person, name: str) -> Team:
    """Makes the team, or marks one that is already there."""
    team = await teams.named(centre, name) or await teams.make(centre, actor, name)
    teams.check_directs(centre, actor, team)
    team.contractor = True
    await team.save(centre.db)
    return team


def subject_of(case: Case) -> str:
    return f"{case.id}-{case.team_id}"


def team_id_of(entry: Entry) -> int:
    return int(entry.subject.partition("-")[2])


async def is_unrecorded(centre: Centre, case: Case) -> bool:
    """Whether a contractor has the case and has recorded no work on it. A rescue waits for no paperwork."""
    team = None if case.life_at_risk else await Team.find(centre.db, case.team_id)
    return bool(team and team.contractor and not await Entry.about(centre.db, WORK, [subject_of(case)]))


async def check_recorded(centre: Centre, actor: Person, case: Case) -> None:
    """Staff may finish it without, as when a sheet comes back with no photos. It is then not billed."""
    if not STAFF(actor, centre.township) and await is_unrecorded(centre, case):
        raise Problem("work.record_first", number=case.number)


async def keep(centre: Centre, actor: Person, entry: Entry, case: Case) -> None:
    """After any change to the entry. Its photos join the case's, for the desk's review."""
    if case.status == Status.CLOSED and not STAFF(actor, centre.township):
        raise Problem("work.accepted_already", number=case.number)
    if not entry.voided:
        await Attachment.attach(centre.db, entry.answers.get("before", []), case.id, "before")
        await Attachment.attach(centre.db, entry.answers.get("after", []), case.id, "after")


def amount(entry: Entry, team: Team, township: Township) -> int | None:
    """By the office's prices for that contractor, or None if it has none."""
    if not (prices := township.config.contractors.prices.get(team.name)):
        return None
    return round(sum(entry.answers[key] * (getattr(prices, key) or 0) for key in QUANTITIES))
