"""The roster, from an office's spreadsheet. Importing adds and updates, and removes nobody."""

import re
from collections import defaultdict

from bot import limits
from bot.chat import clip
from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.eoc.people import namesakes, roster
from bot.eoc.people.roster_rows import Listed, field_role, read_row, said, sounds_commanding
from bot.eoc.rights import COMMAND_ROLES
from bot.problem import Problem
from bot.reading.synonyms import plain, without_brackets
from bot.reading.tables import Layout, Table
from storage.people import ROSTER_ROLES, Person, Role

ROSTER = Layout("roster", ("name",), ("role", "title", "unit", "office", "village", "phone", "substitute"))
_MOST_NAMESAKES = 30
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
    if actor and len(table) > limits.ROSTER_ROWS_IN_CHAT:
        raise Problem("roster_import.too_many_for_chat", most=limits.ROSTER_ROWS_IN_CHAT)
    await _Import(centre, actor, table, outcome).run()


class _Import:
    def __init__(self, centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
        self.centre, self.actor, self.table, self.outcome = centre, actor, table, outcome
        self.names_in_file = {plain(row["name"][:100]) for row in table}
        self.before: dict[int, Person] = {}
        self.after: dict[int, Person] = {}
        self.ids_by_name: defaultdict[str, list[int]] = defaultdict(list)

    async def run(self) -> None:
        for person in await Person.roster(self.centre.db):
            self.before[person.id] = self.after[person.id] = person
            self.ids_by_name[plain(person.name)].append(person.id)
        people: dict[Listed, Person] = {}
        for name, rows in self._rows_by_name().items():
            people |= await self._place(name, rows)
        # Promotions first, so that a handover never leaves the centre with nobody in command.
        for listed, person in sorted(people.items(), key=lambda item: item[1].role not in COMMAND_ROLES):
            with self.outcome.reading(listed.row):
                await self._save(listed, person)

    def _rows_by_name(self) -> dict[str, list[Listed]]:
        by_name: defaultdict[str, list[Listed]] = defaultdict(list)
        for row in self.table:
            with self.outcome.reading(row):
                if not (listed := read_row(row, self.centre.township)):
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

    async def _place(self, name: str, rows: list[Listed]) -> dict[Listed, Person]:
        """Newcomers are added at once, so that any row can name them as its substitute."""
        pairs, unsure = namesakes.pair(rows, [self.before[key] for key in self.ids_by_name[name]])
        people = {}
        for listed in rows:
            with self.outcome.reading(listed.row):
                if listed in unsure:
                    raise Problem("roster_import.namesakes_on_roster", name=listed.name)
                person = _updated(listed, pairs.get(listed))
                if not person.id:
                    await roster.add(self.centre, self.actor, person)
                    self.ids_by_name[name].append(person.id)
                people[listed] = self.after[person.id] = person
        return people

    async def _save(self, listed: Listed, person: Person) -> None:
        if "substitute" in listed.row:
            person.substitute_id = self._substitute(said(listed.row["substitute"]), person)
        before = self.before.get(person.id)
        if not before:
            if person.substitute_id:
                await person.save(self.centre.db)
            self.outcome.added.append(self._introduction(person))
        elif before == person:
            self.outcome.unchanged += 1
        else:
            await roster.change(self.centre, self.actor, person)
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
        details = [self._shown(person, key) for key in ("role", "unit", "village") if getattr(person, key)]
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
    if "role" not in listed.details and (not before or before.title != person.title):
        # A title can raise someone in the field, and lowers nobody.
        person.role = min(person.role, field_role(person.title, person.unit), key=ROSTER_ROLES.index)
        if sounds_commanding(person.title) and person.role not in (*COMMAND_ROLES, Role.DUTY):
            listed.warnings.append(Problem("roster_import.no_command", name=person.name, title=person.title))
    if person.role in (Role.LEADER, Role.MEMBER) and not person.unit:
        listed.warnings.append(Problem("roster_import.no_unit", name=person.name))
    changed = namesakes.differences(before.model_dump(), listed.details) if before else set()
    if "phone" in changed and len(changed) > 1:
        listed.warnings.append(Problem("roster_import.maybe_namesake", name=person.name))
    return person
