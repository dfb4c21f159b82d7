"""A module for each page. `shown` gives its template's values, and `ACTIONS` has what its buttons do.

An action raises `Problem` to refuse, and returns True when its step is finished.
"""

from collections.abc import Awaitable, Callable

from bot.setup.session import Posted, Session

Actions = dict[str, Callable[[Session, Posted], Awaitable[bool]]]
Values = dict[str, object]
