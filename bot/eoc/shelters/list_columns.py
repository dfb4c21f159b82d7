"""The columns of a list of shelters, and the cells that need working out."""

import math
import unicodedata

from bot.reading.area_codes import read_local_phone
from bot.reading.folding import fold
from bot.reading.phones import split_phones
from bot.reading.places.positions import find_position
from bot.reading.places.twd97 import zone_of
from bot.reading.tables.column_owners import columns_of, people_in
from bot.reading.tables.layouts import Block, Header, Layout, best_columns
from bot.reading.tables.sheets import Sheet
from bot.reading.tables.table import Row, plain, synonyms
from bot.township.atlas import Area

TEXTS = ("address", "serves", "hazards", "contact", "phone")


def _split(header: Header, sheet: Sheet) -> list[Block]:
    """Of a manager and a contact, one who has a phone is kept, with that phone and not the other's."""
    places, people = best_columns(header.places), people_in(header, ("contact",))
    outdoors = synonyms("shelter_import.outdoors")  # a field is no shelter in a typhoon
    if capacities := header.places.get("capacity"):
        places["capacity"] = [
            min(capacities, key=lambda n: any(w in plain(header.texts[n]) for w in outdoors))
        ]
    if len(people) > 1:
        phones = {person: columns_of(person, "phone", header, people) for person in header.places["contact"]}
        kept = next((person for person in phones if phones[person]), places["contact"][0])
        places["contact"], places["phone"] = [kept], phones[kept][:1]
    if "latitude" in places and "longitude" in places:
        places.pop("position", None)
    return [Block({key: columns for key, columns in places.items() if columns})]


SHELTERS = Layout(
    "shelters",
    ("name",),
    ("capacity", "town", "county", "village", "latitude", "longitude", "position", "accessible", *TEXTS),
    usual=("capacity",),
    people=("contact",),
    split=_split,
)


def position_in(row: Row, area: Area) -> tuple[float, float] | None:
    """In degrees or on the TWD97 grid, in two columns or one, and either way round."""
    cells = [unicodedata.normalize("NFKC", row[key]) for key in ("latitude", "longitude")]
    is_grid = any(cell.count(",") > 1 for cell in cells)  # 2,639,188, where 23,8563 has a decimal comma
    cells = [cell.replace(",", "" if is_grid else ".") for cell in cells]
    try:
        latitude, longitude = sorted(map(float, cells))  # in Taiwan the latitude is the smaller number
        if math.isfinite(latitude + longitude) and 0 < latitude <= 90 and longitude <= 180:
            return latitude, longitude
    except ValueError:
        pass
    found = find_position(fold((row["position"] or ", ".join(cells))[:300]), zone_of(area.county))
    return (found.latitude, found.longitude) if found else None


def phones_in(cell: str, area: Area) -> str:
    """As digits, with the area code. A cell that cannot be read whole is kept as it was written."""
    phones = [read_local_phone(part, area.county, area.town) for part in split_phones(cell)]
    return " / ".join(filter(None, phones)) if phones and all(phones) else " ".join(cell.split())
