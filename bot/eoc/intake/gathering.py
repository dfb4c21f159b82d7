"""Finds what a sender had open when they wrote a message, for the router."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.chat import lines
from bot.eoc.cases import duplicates, lookup
from bot.eoc.cases.access import is_in_its_team
from bot.eoc.centre import Centre
from bot.eoc.intake.facts import facts_of
from bot.eoc.intake.places import where
from bot.eoc.intake.router import COLD, RECENT
from bot.eoc.intake.situation import Known, Open, Setting, Told, Writer
from bot.eoc.intake.understanding import read_telling
from bot.eoc.rights import DESK
from bot.reading.folding import fold
from storage.cases import Case, Status
from storage.people import Person
from storage.tellings import Origin, Spot, Telling, Tie

_A_DAY, _CLOCKS_DIFFER = timedelta(days=1), timedelta(minutes=1)
_MOST_TOLD, _MOST_HELD = 12, 40
_DOOR_PLATE_METRES = 500  # from which a reporter may send a pin of it


class Gatherer:
    def __init__(self, centre: Centre, person: Person, owner: str, chat: str, at: datetime) -> None:
        self._centre, self._person, self._owner, self._chat, self._at = centre, person, owner, chat, at

    async def tellings(self) -> list[Telling]:
        """The sender's, the latest first, without those that they began after this message."""
        recent = await Telling.recent(self._centre.db, self._owner, self._at - _A_DAY)
        return [each for each in recent if each.state != "cancelled" and not each.is_later_than(self._at)]

    async def current(self) -> Telling | None:
        """The last that they spoke of in this chat, unless it was sent before this message was written."""
        latest = next((each for each in await self.tellings() if each.chat == self._chat), None)
        return latest if latest and (latest.state == "open" or latest.touched_at > self._at) else None

    async def open(self, told: Told, pin: Spot | None, setting: Setting) -> Open:
        centre, person, tellings = self._centre, self._person, await self.tellings()
        cases = await self._cases(told, tellings)
        by_id = {each.case_id: each for each in cases}
        told_of = [
            self.known_telling(each, by_id.get(each.case_id))
            for each in tellings[:_MOST_TOLD]
            if not each.is_news and (each.case_id or not each.outcome)
        ]
        found = Open(
            role=Writer.DESK
            if DESK(person, centre.township)
            else Writer.ROSTER
            if person.id
            else Writer.STRANGER,
            setting=setting,
            in_a_team=person.team_id is not None,
            quiet=centre.township.config.deadlines.limit("quiet", rescue=False),
            told_of=(*told_of, *(each for each in cases if each.told)),
            cases=tuple(cases),
            overheard=await self._overheard() if self._chat != self._owner else (),
            in_the_group=await self._rescues_in_the_group() if self._chat != self._owner else (),
        )
        if not (current := await self.current()):
            return found
        known = self.known_telling(current, by_id.get(current.case_id))
        if (current.case_id and known.ended and not known.is_news) or (
            known.is_news and known.gap > found.quiet and not known.is_empty
        ):
            return found
        pin = pin or next((part.pin for part in reversed(current.parts) if part.pin), None)
        whole = Told.of(
            lines(*(part.text for part in current.parts), told.text), centre.township, self._at, pin
        )
        return replace(found, telling=known, whole=whole)

    def known_telling(self, telling: Telling, case: Known | None = None) -> Known:
        township, parts = self._centre.township, [part for part in telling.parts if part.at <= self._at]
        gap = self._at - (parts[-1].at if parts and telling.touched_at > self._at else telling.touched_at)
        known = case or Known(case_id=telling.case_id, ended=bool(telling.case_id))
        if (
            case
            and telling.is_news
            and telling.start
            and telling.start.place != (telling.given or telling.start).place
        ):
            known = replace(case, spot=telling.start.place, where=where(telling.start.place, township))
        if not (telling.is_news or telling.case_id):
            told = read_telling(telling, township)
            facts = told.facts
            known = Known(
                where=where(facts.place, township),
                spot=facts.place,
                category=facts.category,
                people=facts.people,
                caller=_caller(facts.caller, facts.caller_phone),
                in_danger=bool(told.sign or facts.life_at_risk),
                described=bool(facts.category or told.sign or told.likely),
            )
        return replace(
            known,
            telling_id=telling.id,
            gap=max(gap, timedelta()),
            told=known.told or not telling.is_news,
            is_at_hand=gap <= RECENT,
            tie=telling.tie,
            is_news=telling.is_news,
            is_empty=not any(part.message_id for part in telling.parts)
            and not (telling.words or telling.tie is Tie.OWN),
            just_pinned=bool(parts and parts[-1].pin),
            forwarded=telling.origin == Origin.FORWARD,
        )

    def known_case(self, case: Case) -> Known:
        spot, place = facts_of(case).place, where(facts_of(case).place, self._centre.township)
        if case.position_source == "address" and case.latitude is not None and case.longitude is not None:
            place = replace(place, position=(case.latitude, case.longitude), metres=_DOOR_PLATE_METRES)
        return Known(
            case_id=case.id,
            where=place,
            spot=spot,
            category=case.category,
            people=case.people,
            caller=_caller(case.caller, case.caller_phone),
            rescue=case.life_at_risk and case.is_open,
            in_danger=case.life_at_risk,
            ended=not case.is_open,
            just_finished=case.life_at_risk
            and case.status == Status.DONE
            and self._at - (case.done_at or self._at) <= COLD,
        )

    async def _cases(self, told: Told, tellings: list[Telling]) -> list[Known]:
        db, knowns = self._centre.db, {}
        for case in await Case.open_at_or_from(db, [*told.where.roads, told.where.key], told.reading.phone):
            knowns[case.id] = self.known_case(case)
        for case, spoken_of_at in await self._told_of(tellings):
            gap, survivor = (
                max(self._at - spoken_of_at, timedelta()),
                await lookup.survivor(self._centre, case),
            )
            known = self.known_case(survivor)
            if duplicates.are_apart(case, survivor):  # they know it by their own house
                known = replace(self.known_case(case), ended=known.ended)
            knowns[known.case_id or 0] = replace(known, told=True, gap=gap, is_at_hand=gap <= RECENT)
        for case in await self._held():
            known, gap = knowns.get(case.id) or self.known_case(case), self._at - case.waiting_since
            is_offered = (
                case.status == Status.ASSIGNED and not case.hold and (case.life_at_risk or gap <= COLD)
            )
            is_taken = case.taker_id == self._person.id or self._person.unit in case.assisting
            is_taken = is_taken or is_in_its_team(self._person, case)
            knowns[case.id] = replace(
                known,
                held=True,
                untaken=case.status == Status.ASSIGNED,
                gap=min(known.gap, max(gap, timedelta())),
                is_at_hand=is_taken or is_offered or known.is_at_hand,
            )
        return sorted(knowns.values(), key=lambda each: (each.gap, -(each.case_id or 0)))

    async def _told_of(self, tellings: list[Telling]) -> list[tuple[Case, datetime]]:
        """Their cases from any account, and when they last spoke of each."""
        db, person = self._centre.db, self._person
        spoken = {each.case_id: each.touched_at for each in reversed(tellings) if each.case_id}
        cases = await (Case.reported_by(db, person.id, _MOST_TOLD) if person.id else Case.among(db, spoken))
        return [
            (case, spoken.get(case.id, case.received_at))
            for case in cases
            if case.id in spoken or self._at - _A_DAY < case.received_at <= self._at
        ]

    async def _held(self) -> list[Case]:
        """A clerk's or commander's unit may have cases too, but they hold only what they have taken."""
        db, person = self._centre.db, self._person
        if not (person.id and (person.unit or person.team_id)):
            return []
        held = await Case.taken_by(db, person.id, _MOST_HELD)
        if person.team_id:
            held += await Case.run_of(db, person.team_id)
        elif person.unit and not DESK(person, self._centre.township):
            held += await Case.open_for_unit(db, person.unit, _MOST_HELD)
            held += await Case.offered_to(db, person.unit, self._at - COLD)
        held += await Case.finished_by(db, person.id, self._at - RECENT)
        return [case for case in held if case.received_at <= self._at + _CLOCKS_DIFFER]

    async def _rescues_in_the_group(self) -> tuple[Known, ...]:
        recent = await Telling.in_chat(self._centre.db, self._chat, self._at - RECENT)
        owners = {each.case_id: each.owner for each in recent if each.case_id and not each.is_news}
        return tuple(
            replace(self.known_case(case), told=owners[case.id] == self._owner)
            for case in await Case.among(self._centre.db, owners)
            if case.life_at_risk and case.is_open
        )

    async def _overheard(self) -> tuple[Known, ...]:
        recent = await Telling.in_chat(self._centre.db, self._chat, self._at - RECENT)
        others = [each for each in recent if each.owner != self._owner and not (each.is_news or each.case_id)]
        return tuple(replace(self.known_telling(each), told=False) for each in others[:_MOST_TOLD])


def _caller(*known: str | None) -> tuple[str, ...]:
    return tuple(fold(each) for each in known if each and len(each) > 1)
