"""`[callouts]` and `[shifts]`."""

from bot.township.section import Section


class Callouts(Section):
    pass


class Shifts(Section):
    pass
