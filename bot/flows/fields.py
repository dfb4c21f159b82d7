"""The kinds of answer that are typed or sent."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, ClassVar

from bot import limits
from bot.chat import Pin
from bot.flows.form import Field, Filled
from bot.problem import Problem
from bot.reading.id_numbers import read_id_number
from bot.reading.numbers import read_number
from bot.reading.phones import read_phone
from bot.reading.times import read_date, read_time
from bot.township.township import ROC_EPOCH


@dataclass(frozen=True)
class Text(Field):
    """With `grows`, each message adds a line instead of replacing the last."""

    longest: int = limits.TEXT_CHARACTERS
    grows: bool = False

    def parse(self, text: str, filled: Filled) -> str:
        return self._within_limit(text.strip())

    def merge(self, old: str, new: str) -> str:
        if not self.grows:
            return new
        return old if new in old.split("\n") else self._within_limit(f"{old}\n{new}")

    def _within_limit(self, text: str) -> str:
        if len(text) > self.longest:
            raise Problem("flow.too_long", most=self.longest)
        return text


@dataclass(frozen=True)
class Number(Field):
    """Its `presets` become buttons. `.shown` in locales gives it a unit, as in `{number} 人`."""

    presets: tuple[int, ...] = ()
    least: int = 0
    most: int = 1_000_000
    whole: bool = True

    prompt: ClassVar[str] = "flow.type_number"

    def parse(self, text: str, filled: Filled) -> float:
        number = read_number(text)
        if number is None or not self.least <= number <= self.most or (self.whole and number % 1):
            raise Problem(
                "flow.not_a_whole_number" if self.whole else "flow.not_a_number",
                least=self.least,
                most=self.most,
            )
        return number if number % 1 else int(number)

    def options(self, filled: Filled) -> dict[str, str]:
        return {str(n): filled.word(self, f"options.{n}") or self.show(n, filled) for n in self.presets}

    def chosen(self, option: str, filled: Filled) -> int:
        return int(option)

    def show(self, answer: float, filled: Filled) -> str:
        return filled.word(self, "shown", number=f"{answer:,}") or f"{answer:,}"


@dataclass(frozen=True)
class Depth(Number):
    """Centimetres, from `50`, `1米5` or `到膝蓋`."""

    def parse(self, text: str, filled: Filled) -> float:
        reading = filled.township.read(text, filled.now)
        if reading.depth_cm is not None and len(text) <= 6:  # more than that also describes the scene
            return reading.depth_cm
        return super().parse(text, filled)


@dataclass(frozen=True)
class Phone(Field):
    distinctive: ClassVar[bool] = True

    def parse(self, text: str, filled: Filled) -> str:
        if phone := read_phone(text):
            return phone
        raise Problem("flow.not_a_phone")


@dataclass(frozen=True)
class IdNumber(Field):
    """Kept whole. The outbox masks it in every chat, and paperwork for whoever is not entitled."""

    distinctive: ClassVar[bool] = True

    def parse(self, text: str, filled: Filled) -> str:
        if number := read_id_number(text):
            return number
        raise Problem("flow.not_an_id_number")


@dataclass(frozen=True)
class When(Field):
    """A moment, kept in ISO 8601. Its `presets` are minutes before now, or after with `future`."""

    presets: tuple[int, ...] = (0, 10, 30)
    future: bool = False

    def parse(self, text: str, filled: Filled) -> str:
        moment = read_time(text, filled.township.local(filled.now), future=self.future)
        if moment is None:
            raise Problem("flow.not_a_time")
        if not self.future and moment > filled.now + timedelta(minutes=5):
            raise Problem("flow.time_to_come")
        return moment.isoformat()

    def options(self, filled: Filled) -> dict[str, str]:
        township, now = filled.township, filled.now
        spans = {n: township.span(now, now + timedelta(minutes=n)) for n in self.presets}
        key = "flow.from_now" if self.future else "flow.ago"
        return {str(n): township.t(key if n else "flow.just_now", span=span) for n, span in spans.items()}

    def chosen(self, option: str, filled: Filled) -> str:
        span = timedelta(minutes=int(option))
        return (filled.now + span if self.future else filled.now - span).isoformat()

    def show(self, answer: str, filled: Filled) -> str:
        local = filled.township.local(datetime.fromisoformat(answer))
        return f"{local.year - ROC_EPOCH}/{local:%m/%d %H:%M}"


@dataclass(frozen=True)
class Day(Field):
    def parse(self, text: str, filled: Filled) -> str:
        if day := read_date(text):
            return day.isoformat()
        raise Problem("flow.not_a_date")

    def show(self, answer: str, filled: Filled) -> str:
        day = date.fromisoformat(answer)
        return filled.township.t(
            "flow.day", roc=day.year - ROC_EPOCH, year=day.year, month=day.month, day=day.day
        )


@dataclass(frozen=True)
class Place(Field):
    """Any of `address`, `latitude` with `longitude`, `village` and `outside`. A pin and words add up.

    An address is `vague` when nothing in it is known to name a place.
    """

    def parse(self, text: str, filled: Filled) -> dict[str, Any]:
        if len(text) > limits.TEXT_CHARACTERS:
            raise Problem("flow.too_long", most=limits.TEXT_CHARACTERS)
        reading = filled.township.read(text, filled.now)
        if reading.latitude is not None and reading.longitude is not None:
            pin = Pin(latitude=reading.latitude, longitude=reading.longitude, label=reading.address or "")
            return self.pinned(pin, filled)
        if not re.search(r"\w", text):
            raise Problem("flow.not_a_place")
        return {"address": text.strip()} | ({"village": reading.village} if reading.village else {})

    def pinned(self, pin: Pin, filled: Filled) -> dict[str, Any]:
        village = filled.township.area.village_at(pin.latitude, pin.longitude)
        place = {
            "latitude": pin.latitude,
            "longitude": pin.longitude,
            "village": village,
            "outside": not village,
        }
        return place | ({"address": pin.label} if pin.label else {})

    def merge(self, old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
        if new.get("outside") and "address" in old and not (old.get("vague") or old.get("outside")):
            # Relatives report from elsewhere, and their phone pins where they are.
            raise Problem("flow.pin_is_far")
        if old.get("outside") and "latitude" not in new and not new.get("vague"):
            return new
        pin_stands = "latitude" in old and "latitude" not in new
        merged = {key: value for key, value in old.items() if key != "vague"} | new
        if "latitude" in new and "latitude" not in old and "address" in new.keys() & old.keys():
            merged["address"] = f"{old['address']} {new['address']}"  # what was typed, and the venue
        return merged | ({"village": old["village"]} if pin_stands else {})

    def show(self, answer: dict[str, Any], filled: Filled) -> str:
        t, address, village = filled.township.t, answer.get("address", ""), answer.get("village") or ""
        parts = [
            "" if village in address else village,
            address + (t("case.presumed") if answer.get("presumed") else ""),
            t("flow.pinned") if "latitude" in answer else "",
            t("flow.outside", town=filled.township.area.town) if answer.get("outside") else "",
        ]
        return " ".join(filter(None, parts))


@dataclass(frozen=True)
class Attachments(Field):
    """The ids of photos, voice notes and videos."""

    prompt: ClassVar[str] = "flow.send_photos"

    def parse(self, text: str, filled: Filled) -> list[int]:
        raise Problem("flow.not_a_photo")

    def merge(self, old: list[int], new: list[int]) -> list[int]:
        if len(old + new) > limits.ATTACHMENTS:
            raise Problem("flow.too_many_attachments", most=limits.ATTACHMENTS)
        return old + new

    def show(self, answer: list[int], filled: Filled) -> str:
        return filled.township.t("flow.attachments", count=len(answer))
