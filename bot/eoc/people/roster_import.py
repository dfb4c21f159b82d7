"""The roster, from an office's spreadsheet. Importing adds and updates, and removes nobody."""

import re
from collections import defaultdict
from itertools import count

from bot import limits
from bot.chat import clip
from bot.eoc import local_rows
from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.eoc.people import invites, namesakes, roster
from bot.eoc.people.roster_columns import ROSTER, each_person
from bot.eoc.people.roster_rows import Listed, field_role, read_row, said, sounds_commanding
from bot.eoc.rights import COMMAND_ROLES, DESK_ROLES
from bot.problem import Problem
from bot.reading.places.villages import match_village
from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.reading.tables.headers import looks_like_a_phone
from bot.reading.tables.table import Table
from bot.township.atlas import Area
from storage import people_in_bulk
from storage.people import ROSTER_ROLES, Account, Person, Role

_MOST_NAMESAKES = 30
_INTRODUCED_BY = ("role", "unit", "village", "phone")
_LABELS = {
    "role": "role",
    "title": "job_title",
    "unit": "unit",
    "village": "village",
    "phone": "phone",
    "substitute_id": "substitute",
}


@importer(ROSTER)
async def import_roster(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    area = centre.township.area
    table = local_rows.with_villages(_local(table, area, outcome), area, outcome)
    _doubt_the_phones(table, outcome)
    if actor and len(table) > limits.ROSTER_ROWS_IN_CHAT:
        raise Problem("roster_import.too_many_for_chat", most=limits.ROSTER_ROWS_IN_CHAT)
    await _Import(centre, actor, table, outcome).run()


def _doubt_the_phones(table: Table, outcome: Outcome) -> None:
    """Without a phone, nobody can be called out by text or rung."""
    for header in dict.fromkeys(row["phone_after"] for row in table if row["phone_after"]):
        outcome.warn(None, Problem("roster_import.phone_after", header=clip(header, 30)))
    if not any("phone" in row for row in table):
        unread = (header for row in table for header, cell in row.others.items() if looks_like_a_phone(cell))
        for header in dict.fromkeys(unread):
            outcome.warn(None, Problem("roster_import.phones_unread", header=clip(header, 30)))


def _local(table: Table, area: Area, outcome: Outcome) -> Table:
    """Staff may live anywhere, so an address counts only in a list that has other townships' villages."""
    villages = {row["village"] for row in table if said(row["village"])}
    strange = sum(not match_village(village, area.village_names) for village in villages)
    ours = local_rows.whose(table, area, by_address=3 * strange >= len(villages) > 0)
    is_wide = False in ours
    for row, is_ours in zip(table, ours, strict=True):
        if is_wide and is_ours is None and said(row["name"]):
            outcome.warn(row, Problem("roster_import.no_township", name=clip(row["name"], 30)))
    if not (kept := local_rows.keep(table, [bool(each) or not is_wide for each in ours], area, outcome)):
        raise Problem("roster_import.none_here", town=area.county + area.town)
    return kept


class _Import:
    """Works everything out first, and then writes it in a few statements, as replies wait for the writing."""

    def __init__(self, centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
        self.centre, self.actor, self.table, self.outcome = centre, actor, table, outcome
        self.names_in_file = {plain(row["name"][:100]) for row in table}
        self.before: dict[int, Person] = {}
        self.after: dict[int, Person] = {}
        self.ids_by_name: defaultdict[str, list[int]] = defaultdict(list)
        self.new_ids = count(1)
        self.joined: set[int] = set()
        self.in_bulk: list[Person] = []
        self.reposted: dict[Listed, Person] = {}  # each is logged, so that they are told, or called out

    async def run(self) -> None:
        self.new_ids = count(await people_in_bulk.next_id(self.centre.db))
        for person in await Person.roster(self.centre.db):
            self.before[person.id] = self.after[person.id] = person
            self.ids_by_name[plain(person.name)].append(person.id)
        self.joined = {account.person_id for account in await Account.of(self.centre.db, self.before)}
        people: dict[Listed, Person] = {}
        for name, rows in self._rows_by_name().items():
            people |= self._place(name, rows)
        for listed, person in sorted(people.items(), key=lambda item: item[0].row.number):
            with self.outcome.reading(listed.row):
                self._plan(listed, person)
        if self.outcome.changes_anything:
            await self._write()

    async def _write(self) -> None:
        centre, outcome = self.centre, self.outcome
        await people_in_bulk.save(centre.db, self.in_bulk)
        for person in self.in_bulk:
            if person.id not in self.before and person.role in DESK_ROLES:
                await centre.log("roster.added", self.actor, name=person.name, role=person.role)
        # Promotions first, so that a handover never leaves the centre with nobody in command.
        for listed, person in sorted(
            self.reposted.items(), key=lambda each: each[1].role not in COMMAND_ROLES
        ):
            with outcome.reading(listed.row):
                await roster.change(centre, self.actor, person)
        ids, added, changed = [person.id for person in self.in_bulk], len(outcome.added), len(outcome.changed)
        await centre.log("roster.imported", self.actor, added=added, changed=changed, person_ids=ids)

    def _rows_by_name(self) -> dict[str, list[Listed]]:
        by_name: defaultdict[str, list[Listed]] = defaultdict(list)
        named = {(row.sheet, row.number) for row in self.table if row["name"]}
        for row in self.table:
            if not row["name"] and (row.sheet, row.number) in named and not said(row["phone"]):
                continue  # the row has room for two people, and holds one
            with self.outcome.reading(row):
                for own_row in each_person(row):
                    if not (listed := read_row(own_row, self.centre.township)):
                        self.outcome.warn(row, Problem("roster_import.vacant"))
                    elif not self._is_repeat(listed, by_name[plain(listed.name)]):
                        by_name[plain(listed.name)].append(listed)
        return by_name

    def _is_repeat(self, listed: Listed, earlier: list[Listed]) -> bool:
        if len(earlier) >= _MOST_NAMESAKES:
            raise Problem("roster_import.too_many_namesakes", name=listed.name, most=_MOST_NAMESAKES)
        for other in earlier:
            where = {"name": listed.name, "other": other.row.number}
            if namesakes.same_person(listed, other):
                if listed.details.get("role") not in (None, other.details.get("role")):
                    raise Problem("roster_import.two_roles", **where)
                self.outcome.warn(listed.row, Problem("roster_import.repeated", **where))
                return True
            if not namesakes.differences(listed.details, other.details):
                raise Problem("roster_import.namesakes_in_file", **where)
        return False

    def _place(self, name: str, rows: list[Listed]) -> dict[Listed, Person]:
        """Newcomers get their ids at once, so that any row can name them as its substitute."""
        pairs, unsure = namesakes.pair(rows, [self.before[key] for key in self.ids_by_name[name]])
        people = {}
        for listed in rows:
            with self.outcome.reading(listed.row):
                if listed in unsure:
                    raise Problem("roster_import.namesakes_on_roster", name=listed.name)
                person = _updated(listed, pairs.get(listed))
                if not person.id:
                    roster.require_rank(self.centre, self.actor, person.role)
                    person.id, person.invite_code = next(self.new_ids), invites.new_code()
                    self.ids_by_name[name].append(person.id)
                people[listed] = self.after[person.id] = person
        return people

    def _plan(self, listed: Listed, person: Person) -> None:
        if "substitute" in listed.row:
            person.substitute_id = self._substitute(said(listed.row["substitute"]), person)
        before = self.before.get(person.id)
        if not before:
            self.in_bulk.append(person)
            self.outcome.added.append(self._introduction(person))
        elif before == person:
            self.outcome.unchanged += 1
        else:
            for role in (before.role, person.role):
                roster.require_rank(self.centre, self.actor, role)
            moved = before.village != person.village and person.id in self.joined
            if moved or (before.role, before.unit) != (person.role, person.unit):
                self.reposted[listed] = person
            else:
                self.in_bulk.append(person)
            self.outcome.changed.append(self._changes(before, person))
        for warning in listed.warnings:
            self.outcome.warn(listed.row, warning)

    def _substitute(self, text: str, person: Person) -> int | None:
        """The cell may hold a title or a phone beside the name. Of namesakes, a colleague is meant."""
        if not text:
            return None
        names = [plain(part) for part in (text, without_brackets(text), *re.split(r"[\s、,，/／]", text))]
        name = next((name for name in names if self.ids_by_name.get(name)), "")
        if not name:
            if self.outcome.problems and self.names_in_file.intersection(filter(None, names)):
                return None  # their own row's problem is reported already
            raise Problem("roster_import.no_substitute", name=clip(text, 30))
        found = [self.after[key] for key in self.ids_by_name[name] if key != person.id]
        if not found:
            raise Problem("roster_import.own_substitute", name=person.name)
        for likeliest in (
            found,
            [other for other in found if other.phone and other.phone in plain(text)],
            [other for other in found if other.id == person.substitute_id],
            [other for other in found if (other.unit, other.village) == (person.unit, person.village)],
        ):
            if len(likeliest) == 1:
                return likeliest[0].id
        raise Problem("roster_import.which_substitute", name=found[0].name)

    def _introduction(self, person: Person) -> str:
        t = self.centre.township.t
        details = [self._shown(person, key) for key in _INTRODUCED_BY if getattr(person, key)]
        return t("roster_import.entry", name=person.name, details=t.join(details))

    def _changes(self, before: Person, after: Person) -> str:
        t = self.centre.township.t
        changes = [
            f"{t(f'field.{label}.label')} {self._shown(before, key)} → {self._shown(after, key)}"
            for key, label in _LABELS.items()
            if getattr(before, key) != getattr(after, key)
        ]
        return t("roster_import.entry", name=after.name, details=t.join(changes))

    def _shown(self, person: Person, key: str) -> str:
        t, value = self.centre.township.t, getattr(person, key)
        if key == "role":
            return t(f"role.{value}")
        if key == "substitute_id" and value in self.after:
            return self.after[value].name
        return str(value or t("roster_import.blank"))


def _updated(listed: Listed, before: Person | None) -> Person:
    person = (before or Person(name=listed.name)).model_copy(update=listed.details)
    if before and before.phone and not person.phone:  # without it, nobody can text or ring them
        person.phone = before.phone
        listed.warnings.append(Problem("roster_import.phone_kept", name=person.name))
    if "role" not in listed.details and (not before or before.title != person.title):
        # A title can raise someone in the field, and lowers nobody.
        person.role = min(person.role, field_role(person.title, person.unit), key=ROSTER_ROLES.index)
        if sounds_commanding(person.title) and person.role not in (*COMMAND_ROLES, Role.DUTY):
            listed.warnings.append(Problem("roster_import.no_command", name=person.name, title=person.title))
    # A merged 編組 cell that was saved as CSV leaves the rows beneath it empty.
    is_adrift = "unit" in listed.row and not (said(listed.row["unit"] + listed.row["role"]) or person.village)
    if not person.unit and (person.role in (Role.LEADER, Role.MEMBER) or (is_adrift and not before)):
        listed.warnings.append(Problem("roster_import.no_unit", name=person.name))
    if not person.village and plain(person.title).endswith(synonyms("roster_import.titles.of_a_village")):
        listed.warnings.append(Problem("roster_import.no_village", name=person.name))
    changed = namesakes.differences(before.model_dump(), listed.details) if before else set()
    if "phone" in changed and len(changed) > 1:
        listed.warnings.append(Problem("roster_import.maybe_namesake", name=person.name))
    return person
