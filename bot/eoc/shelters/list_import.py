"""This township's shelters, from the national list or from a spreadsheet of its own.

The national list is not the township's to mend, so a doubtful cell is a warning and never a refusal.
"""

import re
from typing import Any

from bot.chat import clip
from bot.eoc import local_rows
from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.eoc.places import Located, plate_of
from bot.eoc.shelters.list_columns import SHELTERS, TEXTS, phones_in, position_in
from bot.eoc.shelters.places import LONGEST_NAME, LONGEST_TEXT
from bot.problem import Problem
from bot.reading.numbers import read_number
from bot.reading.places.villages import match_village
from bot.reading.tables.table import Row, Table, plain, synonyms
from bot.township.atlas import Area
from bot.township.distances import metres_between
from storage.people import Person
from storage.shelters import Shelter

LARGEST_CAPACITY = 1_000_000
_ONE_SITE_METRES = 600  # the list puts one building at two points up to 430 m apart

Details = dict[str, Any]


@importer(SHELTERS)
async def import_shelters(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    listed = _listed(table, centre.township.area, outcome)
    if not listed and not outcome.problems:
        raise Problem("shelter_import.none_here", town=centre.township.name)
    if not any("capacity" in row for row in table):
        outcome.warn(None, Problem("shelter_import.no_capacities"))
    if not any("latitude" in row or "position" in row for row in table):
        outcome.warn(None, Problem("shelter_import.no_positions"))
    unmatched = await Shelter.every(centre.db)
    exact = [_take(unmatched, details, by_village=True) for details in listed]
    for details, found in zip(listed, exact, strict=True):
        shelter = found or _take(unmatched, details, by_village=False) or Shelter(name=details["name"])
        await _update(centre, shelter, details, outcome)
    if dropped := [each.name for each in unmatched if each.published and not each.retired]:
        outcome.warn(None, Problem("shelter_import.not_listed", names=centre.township.t.join(dropped)))
    if outcome.added or outcome.changed:
        await centre.log("shelters.imported", actor, added=len(outcome.added), changed=len(outcome.changed))


def _listed(table: Table, area: Area, outcome: Outcome) -> list[Details]:
    listed: list[Details] = []
    for row in _local(table, area, outcome):
        with outcome.reading(row):
            details = _details(row, area, outcome)
            namesakes = [each for each in listed if _same_place(each, details)]
            if twin := next((each for each in namesakes if not _far_apart(each, details, area)), None):
                _combine(twin, details, area)
                outcome.warn(row, Problem("shelter_import.twice", name=details["name"]))
            else:
                listed.append(details)
    return listed


def _local(table: Table, area: Area, outcome: Outcome) -> Table:
    """A row that names only the county, or nothing, goes by its position or by the villages it serves."""
    ours = local_rows.whose(table, area, by_address=True)
    unsure = {n: row for n, row in enumerate(table) if ours[n] is None}
    inside = {n: bool(area.village_at(*at)) for n, row in unsure.items() if (at := position_in(row, area))}
    is_wide = False in ours or 2 * sum(inside.values()) <= len(inside) > 1
    if not inside and not any(ours) and _has_strange_villages(list(unsure.values()), area):
        raise Problem("shelter_import.which_township", town=area.town)
    says_whose = any(ours)
    for n, row in unsure.items():
        served = sum(name in row["serves"] for name in area.village_names)  # one may be any township's
        is_doubted = is_wide or (says_whose and n in inside)
        ours[n] = inside.get(n) or served > 1 or not is_doubted
        if not ours[n] and n not in inside:
            outcome.warn(row, Problem("roster_import.no_township", name=clip(row["name"], 30)))
    return local_rows.keep(table, list(map(bool, ours)), area, outcome)


def _has_strange_villages(rows: Table, area: Area) -> bool:
    villages = {row["village"] for row in rows if row["village"]}
    return 2 * sum(not _village(village, area) for village in villages) >= len(villages) > 1


def _details(row: Row, area: Area, outcome: Outcome) -> Details:
    name = " ".join(row["name"].split())
    if not name:
        raise Problem("shelter_import.no_name")
    if len(name) > LONGEST_NAME or any(len(row[key]) > LONGEST_TEXT for key in (*TEXTS, "village")):
        raise Problem("shelter_import.too_long", name=LONGEST_NAME, other=LONGEST_TEXT)
    position, capacity = position_in(row, area), _capacity(row["capacity"])
    has_position = "latitude" in row or "position" in row
    lies_in = area.village_at(*position) if position else None
    if not capacity and "capacity" in row:
        outcome.warn(row, Problem("shelter_import.no_capacity", name=name))
    if not position and has_position:
        outcome.warn(row, Problem("shelter_import.no_position", name=name))
    elif position and not lies_in:
        where = f"{position[0]}, {position[1]}"
        outcome.warn(row, Problem("shelter_import.outside", name=name, position=where, town=area.town))
    details = {
        "name": name,
        "capacity": capacity,
        "village": _village(row["village"], area) or lies_in or row["village"] or None,
        "position": list(position) if position else None,
    }
    if not has_position:
        del details["position"]
    if not has_position and "village" not in row:
        del details["village"]
    if "capacity" not in row:
        del details["capacity"]
    if row["accessible"]:
        details["accessible"] = plain(row["accessible"]) in synonyms("shelter_import.yes")
    details |= {key: " ".join(row[key].split()) for key in TEXTS if key in row}
    return details | ({"phone": phones_in(row["phone"], area)} if row["phone"] else {})


def _capacity(written: str) -> int | None:
    number = read_number(re.sub(r"(?<=\d)[.\s](?=\d{3}(?!\d))", "", written))  # 1 200 and 1.200
    return int(number) if number and 1 <= number <= LARGEST_CAPACITY else None


def _village(written: str, area: Area) -> str | None:
    """The list has a question mark where a name has a rare character."""
    fitting = [
        name
        for name in area.village_names
        if len(name) == len(written) and all(a in ("?", b) for a, b in zip(written, name, strict=True))
    ]
    return fitting[0] if len(fitting) == 1 else match_village(written, area.village_names)


def _same_place(one: Details, other: Details) -> bool:
    return plain(one["name"]) == plain(other["name"]) and one.get("village") == other.get("village")


def _far_apart(one: Details, other: Details, area: Area) -> bool:
    """A village can have two halls of one name. A position outside the township is only a slip."""
    positions = [each["position"] for each in (one, other) if _is_placed(each, area)]
    return len(positions) == 2 and metres_between(*positions) > _ONE_SITE_METRES


def _is_placed(details: Details, area: Area) -> bool:
    return bool(details.get("position") and area.village_at(*details["position"]))


def _combine(first: Details, second: Details, area: Area) -> None:
    """The smaller capacity is the safer one to warn by."""
    if capacities := [each["capacity"] for each in (first, second) if each.get("capacity")]:
        first["capacity"] = min(capacities)
    if _is_placed(second, area) and not _is_placed(first, area):
        first["position"] = second["position"]
    if second.get("serves", "") not in first.get("serves", ""):
        first["serves"] = f"{first.get('serves', '')} {second['serves']}".strip()[:LONGEST_TEXT]
    if second.get("hazards"):  # a place is often listed once for floods and again for earthquakes
        hazards = dict.fromkeys(f"{first.get('hazards', '')},{second['hazards']}".split(","))
        first["hazards"] = ",".join(filter(None, hazards))[:LONGEST_TEXT]


def _take(shelters: list[Shelter], details: Details, *, by_village: bool) -> Shelter | None:
    """Known by its published name as well, in case it was renamed in the chat."""
    for shelter in shelters:
        for known in (shelter.published, shelter.model_dump(include={"name", "village"})):
            if known and _same_place(
                known, details if by_village else details | {"village": known.get("village")}
            ):
                shelters.remove(shelter)
                return shelter
    return None


async def _update(centre: Centre, shelter: Shelter, details: Details, outcome: Outcome) -> None:
    """Only what changed in the file is taken over."""
    before = shelter.model_dump(exclude={"published"})
    # An earlier release kept the phone as the list wrote it.
    known = shelter.published | {"phone": phones_in(shelter.published.get("phone", ""), centre.township.area)}
    news = {key: value for key, value in details.items() if value != known.get(key)}
    if not details.get("position") and (plate := await _by_its_plate(centre, shelter, details)):
        news["position"] = plate.position
        news["village"] = details.get("village") or shelter.village or plate.village
    if position := news.pop("position", None):
        shelter.latitude, shelter.longitude = position
        shelter.outside = not centre.township.area.village_at(*position)
    for key, value in news.items():
        if value not in (None, "") or shelter.published:
            setattr(shelter, key, value)
    shelter.published = shelter.published | details
    if not shelter.id:
        outcome.added.append(_entry(centre, await shelter.add(centre.db)))
        return
    await shelter.save(centre.db)
    if shelter.model_dump(exclude={"published"}) == before:
        outcome.unchanged += 1
    else:
        outcome.changed.append(_entry(centre, shelter))


async def _by_its_plate(centre: Centre, shelter: Shelter, details: Details) -> Located | None:
    """For a row with no position. One that was given some other way, as by a pin in the chat, stays."""
    village = details.get("village") or shelter.village
    if shelter.position:
        before = await plate_of(centre, shelter.address, village)
        if not before or before.position != shelter.position:
            return None
    return await plate_of(centre, details.get("address", ""), village)


def _entry(centre: Centre, shelter: Shelter) -> str:
    t = centre.township.t
    details = [
        shelter.village,
        t("shelter_import.holds", count=shelter.capacity) if shelter.capacity else "",
        " ".join(filter(None, [shelter.contact, shelter.phone])),
        "{:.4f}, {:.4f}".format(*shelter.position) if shelter.position else "",
    ]
    shown = t.join(list(filter(None, details)))
    return t("roster_import.entry", name=shelter.name, details=shown) if shown else shelter.name
