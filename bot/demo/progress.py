"""How far the trainee has come, read from the database and not from what the page remembers."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from bot.demo.cast import CAST
from bot.demo.room import Room
from bot.eoc.intake.understanding import read_telling
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.flows.forms.shelters import HEAD_COUNT, HOUSEHOLD
from bot.handlers.core.context import Context
from bot.handlers.intake.questions import as_a_form
from storage.callouts import Call, Callout
from storage.cases import UNCOUNTED, Case, Status
from storage.database import Db
from storage.drafts import Draft
from storage.duty import Handover
from storage.events import Event
from storage.log import LogLine
from storage.people import Person
from storage.shelters import Opening
from storage.teams import Team
from storage.tellings import Act, Telling


@dataclass(frozen=True)
class Progress:
    course: str
    cases: list[Case]  # without the rejected and the merged
    logged: set[str]  # the kinds of line in the log
    drafts: dict[str, Draft]  # what each part is filling in
    may_finish: dict[int, str]  # for a case's id, the part whose words were answered with that button
    event: Event | None
    called: dict[str, set[str]]  # the purposes of the callouts that each part has yet to answer
    summary_filed: bool
    shelter: tuple[Opening, str] | None  # the latest that is running, and the part who manages it
    heads_counted: bool
    taker: str | None  # who has a handover to confirm
    team: Team | None  # the newest
    team_member: str | None  # a part who is in it
    clock_moved: bool
    storm_raging: bool
    storm_over: bool

    @classmethod
    async def of(cls, room: Room) -> Self:
        async with room.services.database.snapshot() as db:
            log, event = await LogLine.every(db), await Event.current(db)
            parts = {person.id: part.key for part in CAST if (person := await Person.at(db, part.address))}
            openings = [each for each in await Opening.running(db) if each.manager_id in parts]
            handovers = await Handover.unconfirmed(db, event.id) if event else []
            forms = {
                line.facts.get("form") for line in log if line.kind in ("report.submitted", "entry.added")
            }
            team = max(await Team.active(db), key=lambda each: each.id, default=None)
            members = await Person.in_team(db, team.id) if team else []
            context = Context(room.services, db, room.services.clock.now())
            return cls(
                course=room.course,
                cases=[case for case in await Case.every(db) if case.status not in UNCOUNTED],
                logged={line.kind for line in log},
                drafts={
                    part.key: draft for part in CAST if (draft := await _being_filled(context, part.address))
                },
                may_finish={
                    told.case_id: part.key
                    for part in CAST
                    for told in await _latest_telling(context, part.address)
                    if told.case_id and Act.FINISH in told.offers
                },
                event=event,
                called={key: await _unanswered(db, person_id) for person_id, key in parts.items()},
                summary_filed=DAMAGE_SUMMARY.name in forms,
                shelter=(openings[-1], parts[openings[-1].manager_id]) if openings else None,
                heads_counted=bool(forms & {HEAD_COUNT.name, HOUSEHOLD.name}),
                taker=parts.get(handovers[-1].taker_id) if handovers else None,
                team=team,
                team_member=next((parts[each.id] for each in members if each.id in parts), None),
                clock_moved=bool(room.skipped),
                storm_raging=room.storm.raging,
                storm_over=room.storm.reported > 0 and not room.storm.raging,
            )

    @property
    def routine(self) -> Case | None:
        return self._furthest(life_at_risk=False)

    @property
    def rescue(self) -> Case | None:
        return self._furthest(life_at_risk=True)

    def filling(self, form: str) -> str | None:
        """The part who last touched such a form."""
        parts = [key for key, draft in self.drafts.items() if draft.form == form]
        return max(parts, key=lambda key: self.drafts[key].touched_at, default=None)

    def lacking(self, form: str, field: str) -> str | None:
        """The same, while their form has no answer for the field."""
        part = self.filling(form)
        return part if part and field not in self.drafts[part].answers else None

    def _furthest(self, *, life_at_risk: bool) -> Case | None:
        """Of equals the newest, since the page points at the newest button."""
        cases = [case for case in self.cases if case.life_at_risk == life_at_risk]
        return max(cases, key=lambda case: (_stage(case), bool(case.decided_at), case.id), default=None)


def reached(case: Case | None, status: Status) -> bool:
    return case is not None and _stage(case) >= list(Status).index(status)


def crew_of(case: Case | None) -> str | None:
    """None for a unit that nobody in the cast belongs to."""
    return next((part.key for part in CAST if case and part.unit and part.unit == case.unit), None)


async def _latest_telling(context: Context, address: str) -> list[Telling]:
    return await Telling.recent(context.db, address, context.now - timedelta(hours=1), 1)


async def _being_filled(context: Context, address: str) -> Draft | None:
    """Their open form, or else their unsent report as one."""
    latest = await _latest_telling(context, address)
    unsent = [each for each in latest if each.state == "open" and not each.is_seen]
    reports = [as_a_form(context, each, read_telling(each, context.township)).draft for each in unsent]
    return await Draft.active(context.db, address) or next(iter(reports), None)


async def _unanswered(db: Db, person_id: int) -> set[str]:
    silent = [call.callout_id for call in await Call.running_for(db, person_id) if not call.answer]
    return {callout.purpose for callout in await Callout.among(db, silent)}


def _stage(case: Case) -> int:
    return list(Status).index(case.status)
