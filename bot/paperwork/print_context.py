"""What every form is filled in with: one snapshot, one event, and the way forms write dates and places."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest
from typing import Any

from bot.chat import lines
from bot.eoc.centre import Centre
from bot.flows.choices import plain
from bot.flows.fields import Number, Place
from bot.flows.form import Answers, Field, Filled, Form
from bot.paperwork.page import Cell, Page, Paper, Picture, Table, across, ems, prose
from bot.reading.places.twd97 import to_twd97, zone_of
from bot.township.township import ROC_EPOCH, Township
from locales import Wording, wording
from storage.attachments import Attachment
from storage.database import Database
from storage.events import Event
from storage.folder import DataFolder
from storage.paperwork import Edition
from storage.people import Person

_PHOTO_HEIGHT = 64
_TICKS_WIDTH = 36  # ems
# Each box follows a wide space, which makes a word processor draw it in the Chinese font.
TICKED, UNTICKED = "　■", "　□"


def title_of(t: Wording, key: str) -> str:
    """A declared form goes by its name in the chat, unless the manuals have another."""
    return t(f"paper.{key}.title" if f"paper.{key}.title" in t else f"form.{key}.title")


def file_title(key: str) -> str:
    """Files keep the official names, whatever the township's language."""
    return title_of(wording("zh-TW"), key).replace("/", "")


def stamp(township: Township, at: datetime) -> str:
    """`115/08/10 09:05`, for a column."""
    local = township.local(at)
    return f"{local.year - ROC_EPOCH}/{local:%m/%d %H:%M}"


@dataclass
class PrintContext:
    centre: Centre  # on a snapshot
    database: Database  # written only to issue a number
    folder: DataFolder
    event: Event | None  # None: what belongs to no event
    person: Person | None  # who asked; None is the command line
    people: dict[int, Person]
    closed_to_them: Collection[str] = ()  # the registers that they may not read
    blank: bool = False  # the database is empty, and every form is wanted, to fill in by hand

    def __post_init__(self) -> None:
        self.db, self.township, self.t = self.centre.db, self.centre.township, self.centre.township.t
        self.event_id = self.event.id if self.event else None
        self.drill = bool(self.event and self.event.drill)
        self.event_name = self.event.name if self.event else ""
        self.printed_at = None if self.blank else self.centre.now
        self.editions: dict[str, Edition] = {}  # by series, so that a set's tally and list are of one number

    def page(
        self,
        key: str,
        *tables: Table,
        about: str = "",
        number: str | int | None = None,
        landscape: bool = False,
        drill: bool | None = None,
    ) -> Page:
        """`about` follows the title, as a village's name does. Our own `number` goes on a line below it."""
        mark = self.t("chat.drill") if (self.drill if drill is None else drill) else ""
        event = self.t("paper.no_event_name") if self.blank else self.event_name
        heading = self.t("paper.heading", township=self.township.name, event=event).strip()
        if number is not None:
            written = "＿＿＿＿＿" if self.blank else number
            tables = (prose(self.t("paper.number", number=written), style="right"), *tables)
        title = f"{mark}{title_of(self.t, key)}　{about}".strip()
        return Page(title, [table for table in tables if table.rows], heading, landscape)

    def paper(self, key: str, pages: list[Page], *, is_table: bool = False) -> list[Paper]:
        return [Paper(file_title(key), pages, pages if is_table else [])] if pages else []

    def labels(self, key: str) -> Callable[..., str]:
        """One form's sentences, by the rest of their keys."""
        return lambda part, **values: self.t(f"paper.{key}.{part}", **values)

    def words(self, key: str) -> list[str]:
        """A row of labels, which locales keeps as one sentence parted by bars."""
        return self.t(f"paper.{key}").split("|")

    def line(self, label: str, answer: str | None) -> str:
        """Empty without an answer."""
        return self.t("flow.line", label=label, answer=answer) if answer else ""

    def entry_line(self, label: str, answer: str | None) -> str:
        """Without an answer, the label waits for one to be written after it."""
        return self.t("flow.line", label=label, answer=answer or "")

    def signatures(self, key: str, *names: str) -> Table:
        signers = zip_longest(self.words(key), names, fillvalue="")
        return across([self.entry_line(who, name) for who, name in signers], height=16)

    def contact(self) -> Table:
        """How to reach the centre. Its phone and fax are left to the pen if they are not set."""
        centre, word = self.township.config.centre, self.labels("centre")
        parts = [
            self.entry_line(word(key), getattr(centre, key) or "＿＿＿＿＿＿") for key in ("phone", "fax")
        ]
        return prose(
            "　".join(filter(None, [*parts, self.line(word("address"), centre.address)])), style="note"
        )

    def name(self, person_id: int | None) -> str:
        return self.people[person_id].name if person_id else ""

    def moment(self, at: datetime | None) -> str:
        """`115年8月10日 9時05分`, or its blanks."""
        return self._written(at, "moment")

    def date(self, at: datetime | None) -> str:
        return self._written(at, "date")

    def _written(self, at: datetime | None, key: str) -> str:
        if not at or self.blank:
            return self.t(f"paper.no_{key}")
        local = self.township.local(at)
        parts = {name: getattr(local, name) for name in ("month", "day", "hour", "minute")}
        return self.t(f"paper.{key}", roc=local.year - ROC_EPOCH, **parts)

    def stamp(self, at: datetime | None) -> str:
        return stamp(self.township, at) if at else ""

    def day(self, at: datetime | None) -> str:
        return self.stamp(at).partition(" ")[0]

    def time(self, at: datetime | None) -> str:
        return self.stamp(at).partition(" ")[2]

    def grid(self, latitude: float | None, longitude: float | None) -> str:
        """TWD97. A pin on the other side of the world has no place on the grid."""
        if latitude is None or longitude is None:
            return ""
        if not (10 < latitude < 30 and 114 < longitude < 125):
            return self.t("paper.degrees", latitude=latitude, longitude=longitude)
        zone = zone_of(self.township.area.county)
        x, y = to_twd97(latitude, longitude, zone)
        return self.t("paper.grid", x=round(x), y=round(y), zone=zone)

    def address(self, place: Mapping[str, Any]) -> str:
        """A place that has only a pin is given by the nearest address, and by degrees that a phone takes."""
        address, village, degrees = place.get("address") or "", place.get("village") or "", ""
        if not address and place.get("latitude") is not None:
            address = self.t("paper.near", address=near) if (near := place.get("near_address")) else ""
            degrees = self.t("paper.degrees", latitude=place["latitude"], longitude=place["longitude"])
        outside = self.t("paper.outside", town=self.township.area.town) if place.get("outside") else ""
        return lines(
            " ".join(filter(None, ["" if village in address else village, address, outside])), degrees
        )

    def place(self, place: Mapping[str, Any]) -> str:
        """Of a `Place` answer, or of `vars(case)`, which has the same parts."""
        address, grid = self.address(place), self.grid(place.get("latitude"), place.get("longitude"))
        return address if grid in address else lines(address, grid)

    def choices(self, form: Form, key: str, answers: Answers, width: float = _TICKS_WIDTH) -> str:
        """A field's options as boxes, with its answer ticked."""
        options = form[key].options(self.filled(form, answers))
        return ticks({label: answers.get(key) == option for option, label in options.items()}, width)

    def filled(self, form: Form, answers: Answers) -> Filled:
        return Filled(form, answers, self.township, self.centre.now)

    def answer(self, filled: Filled, key: str) -> str:
        if key in filled.answers and isinstance(filled.form[key], Place):
            return self.place(filled.answers[key])
        return filled.shown(key)

    def unit_of(self, filled: Filled, field: Field) -> str:
        """Such as 人 or 公頃."""
        return filled.word(field, "shown", number="").strip() if isinstance(field, Number) else ""

    def photo(self, photo: Attachment, remark: str = "") -> Cell:
        picture = Picture("photo", str(self.folder.photos / (photo.file or "")), _PHOTO_HEIGHT)
        return Cell(f"{remark} {self.stamp(photo.received_at)}".strip(), style="centre", picture=picture)


def ticks(options: dict[str, bool], width: float = _TICKS_WIDTH) -> str:
    """Broken into lines of `width` ems here, since Chinese would break in the middle of a name."""
    rows = [""]
    for option, ticked in options.items():
        box = (TICKED if ticked else UNTICKED) + plain(option)
        if rows[-1] and ems(rows[-1] + box) > width:
            rows.append("")
        rows[-1] += box
    return "\n".join(rows if width else map(str.lstrip, rows))  # a narrow column has no room for the space
