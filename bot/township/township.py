"""A township's settings, joined with its map and its language."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache

from bot.reading.places.addresses import address_key
from bot.reading.reports.sentence import Reader, Reading
from bot.township.atlas import Area, townships
from bot.township.config import Config
from locales import Wording, wording
from storage.categories import Category

ROC_EPOCH = 1911


@dataclass(frozen=True)
class Township:
    config: Config
    area: Area

    @property
    def name(self) -> str:
        return self.area.county + self.area.town

    @property
    def t(self) -> Wording:
        return wording(self.config.language)

    @cached_property
    def reader(self) -> Reader:
        area = self.area
        return Reader(
            area.village_names,
            self.config.vocabulary,
            area.county,
            area.town,
            townships().values(),
            area.middle,
        )

    def unit_for(self, category: Category) -> str:
        return self.config.routing.get(category) or self.config.routing[Category.OTHER]

    @cached_property
    def _read_lately(self) -> Callable[[str, datetime], Reading]:
        """A telling is read again after each of its messages."""
        return lru_cache(512)(self.reader.read)

    def read(self, text: str, now: datetime) -> Reading:
        """Danger in another township is not ours to dispatch unasked, however plainly it is told."""
        reading = self._read_lately(text, self.local(now))
        if not (reading.elsewhere and reading.life_at_risk):
            return reading
        cause = None if reading.category == Category.TRAPPED else reading.category
        return replace(
            reading, danger="possible", trapped=False, category=cause, sure=reading.sure and bool(cause)
        )

    def address_key(self, address: str) -> str:
        return address_key(address, [self.area.county, self.area.town, *self.area.village_names])

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.config.timezone)

    def clock_time(self, moment: datetime, now: datetime | None) -> str:
        """`14:05`, with the date unless it is that of `now`."""
        local = self.local(moment)
        today = now and local.date() == self.local(now).date()
        return f"{local:%H:%M}" if today else f"{local.month}/{local.day} {local:%H:%M}"

    def span(self, start: datetime, end: datetime) -> str:
        """`12 分鐘`, or `3 小時 5 分`."""
        hours, minutes = divmod(max(0, int((end - start).total_seconds() // 60)), 60)
        if hours >= 48:
            return self.t("span.days", days=hours // 24)
        key = "hours_minutes" if hours and minutes else "hours" if hours else "minutes"
        return self.t(f"span.{key}", hours=hours, minutes=minutes)
