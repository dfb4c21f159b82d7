"""`[[schedules]]`, `[reports]` and `[alerts]`."""

from bot.township.section import Section


class Schedule(Section):
    pass


class Reports(Section):
    pass


class Alerts(Section):
    pass
