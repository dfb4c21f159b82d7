"""How much of the month's quota is used: LINE's own figure, and our count since we last asked."""

from datetime import datetime, timedelta

from bot.channels.base import Quota

# LINE may refuse while its figures still show room. Silence is dangerous, so they are trusted again soon.
_REFUSAL_STANDS = timedelta(minutes=2)


class Meter:
    def __init__(self) -> None:
        self.paid = 0  # since we started
        self._paid_before_reading = 0
        self._used = 0
        self._limit: int | None = None
        self._refused_cost = 0
        self._refused_at: datetime | None = None

    def read(self, used: int, limit: int | None, paid_before: int, now: datetime) -> None:
        """`paid_before` is `paid` as it stood when LINE was asked."""
        renewed = used < self._used or limit != self._limit  # a new month, or another plan
        if self._refused_at and (renewed or now - self._refused_at >= _REFUSAL_STANDS):
            self._refused_at = None
        self._used, self._limit, self._paid_before_reading = used, limit, paid_before

    def accepted(self, cost: int) -> None:
        self.paid += cost
        if cost >= self._refused_cost:  # so the refusal was only for the moment
            self._refused_at = None

    def refused(self, cost: int, now: datetime) -> None:
        """Less than that is left. After a group's refusal there may still be enough for one person."""
        self._refused_cost = min(cost, self._refused_cost) if self._refused_at else cost
        self._refused_at = now

    def quota(self) -> Quota | None:
        used, limit = self._used + self.paid - self._paid_before_reading, self._limit
        if self._refused_at:
            at_most_left = self._refused_cost - 1
            limit = used + at_most_left if limit is None else limit
            used = max(used, limit - at_most_left)
        return None if limit is None else Quota(min(used, limit), limit)
