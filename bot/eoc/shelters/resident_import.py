"""A shelter's own list of its residents, a person to a row. It only adds: nobody is checked out by a file."""

from typing import Any

from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.eoc.registers.names import spelling
from bot.eoc.registers.standing_lists import texts_in
from bot.eoc.shelters import openings
from bot.eoc.shelters.occupancy import HOUSEHOLD, occupancy_of
from bot.problem import Problem
from bot.reading.numbers import read_number
from bot.reading.phones import read_phone
from bot.reading.synonyms import plain, synonyms
from bot.reading.tables.table import Layout, Row, Table
from bot.reading.times import read_date
from storage.entries import Entry
from storage.people import Person
from storage.shelters import Opening, Shelter

_TEXTS = ("name", "address", "bed", "family", "note")
_LONGEST = 200
_SENIOR, _CHILD = 65, 14  # as the shelter's reports count them
_LAYOUT = Layout(
    "residents", ("name",), ("shelter", "sex", "age", "born", "phone", *_TEXTS[1:]), usual=("shelter", "bed")
)


@importer(_LAYOUT)
async def import_residents(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    running = [
        (await Shelter.get(centre.db, each.shelter_id), each) for each in await Opening.running(centre.db)
    ]
    if not (running and actor):
        raise Problem("residents.no_shelter")
    listed: dict[int, list[dict[str, Any]]] = {opening.id: [] for _, opening in running}
    for row in table:
        with outcome.reading(row):
            listed[_opening(centre, row, running).id].append(_answers(centre, row, outcome))
    for shelter, opening in running:
        await _check_in(centre, actor, opening, shelter.name, listed[opening.id], outcome)
    if outcome.changes_anything:
        t = centre.township.t
        await centre.log(
            "register.imported", actor, title=t("import.kind.residents"), totals=outcome.totals(t)
        )


async def _check_in(
    centre: Centre, actor: Person, opening: Opening, name: str, rows: list[dict[str, Any]], outcome: Outcome
) -> None:
    """Each entry that the shelter has, even of someone who has left, stands for one row with its name."""
    known: dict[str, list[dict[str, Any]]] = {}
    families = ""
    for entry in await Entry.about(centre.db, HOUSEHOLD, [str(opening.id)]):
        known.setdefault(spelling(entry.answers.get("name", "")), []).append(entry.answers)
        if entry.answers["men"] + entry.answers["women"] > 1:
            families += f"|{spelling(entry.answers.get('family', ''))}"
    counted = {"counted": True} if (await occupancy_of(centre.db, opening)).unregistered else {}
    new = []
    for answers in rows:
        spelt = spelling(answers["name"])
        if known.get(spelt) or (len(spelt) > 2 and spelt in families):
            known[spelt] = known.get(spelt, [])[1:]
            outcome.unchanged += 1
            continue
        new.append(
            Entry(
                form=HOUSEHOLD,
                subject=str(opening.id),
                event_id=opening.event_id,
                answers=answers | counted | {"arrived_at": centre.now.isoformat()},
                author_id=actor.id,
                made_at=centre.now,
            )
        )
        outcome.added.append(f"{name} {answers['name']}")
    if uncounted := sum("sex" not in each.answers for each in new):
        outcome.warn(None, Problem("residents.no_sex", count=uncounted, shelter=name))
    if new:
        await Entry.add_series(centre.db, new)
        await openings.note_crowding(centre, opening)


def _opening(centre: Centre, row: Row, running: list[tuple[Shelter, Opening]]) -> Opening:
    written = plain(row["shelter"])
    fits = [opening for shelter, opening in running if written == plain(shelter.name)]
    fits = fits or [opening for shelter, opening in running if written in plain(shelter.name)]
    if len(fits) != 1:
        raise Problem("residents.which_shelter", open=centre.township.t.join([s.name for s, _ in running]))
    return fits[0]


def _answers(centre: Centre, row: Row, outcome: Outcome) -> dict[str, Any]:
    """A cell that cannot be read is left out with a warning: the name is what finds someone."""
    age, born = read_number(row["age"].removesuffix("歲")), read_date(row["born"]) if row["born"] else None
    sexes = (sex for sex in ("male", "female") if plain(row["sex"]) in synonyms(f"residents.{sex}"))
    read: dict[str, Any] = {
        "sex": next(sexes, None),
        "age": int(age) if age is not None and 0 <= age <= 130 else None,
        "born": born.isoformat() if born else None,
        "phone": read_phone(row["phone"]) if row["phone"] else None,
    }
    for key, answer in read.items():
        if row[key] and answer is None:
            outcome.warn(row, Problem("residents.unread", written=row[key][:30]))
    answers = texts_in(row, _TEXTS, _LONGEST) | {key: each for key, each in read.items() if each is not None}
    answers |= {"men": int(read["sex"] == "male"), "women": int(read["sex"] == "female")}
    years = (centre.now.date() - born).days // 365 if born else read["age"]
    if years is not None and read["sex"]:
        answers |= {"seniors": int(years >= _SENIOR), "children": int(years <= _CHILD)}
    return answers
