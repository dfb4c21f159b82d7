"""Something a person did or wrote that cannot be accepted, and why."""

from collections.abc import Callable


class Problem(Exception):
    """Names a sentence in `locales`. Whoever catches it says it in the township's language."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        self.key, self.values = key, values

    def worded(self, t: Callable[..., str]) -> str:
        """A value that is itself a problem is worded too."""
        values = {k: v.worded(t) if isinstance(v, Problem) else v for k, v in self.values.items()}
        return t(self.key, **values)


class NotACommand(Problem):
    """A typed keyword has no use here. If nothing else takes the message, this is what the person is told."""
