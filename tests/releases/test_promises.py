"""What a release has stored or sent must keep working, so `released.txt` only ever grows.

Before a release, add the new lines with `python -m tests.releases.test_promises`.
"""

import hashlib
import inspect
from pathlib import Path

from bot.flows.choices import Choice
from bot.flows.forms import every_form
from bot.handlers.wiring import every_route
from locales import wording
from storage.migrate import scripts

RELEASED = Path(__file__).parents[1] / "released.txt"
MIGRATED = ("field follow_up.", "field progress.")  # their drafts became tellings in migration 22


def promised():
    routes = every_route()
    for number, script in scripts().items():
        yield f"migration {number:04} {hashlib.sha256(script.encode()).hexdigest()[:12]}"
    for name in routes.commands:
        yield f"command {name} {wording('zh-TW')(f'command.{name}.keyword')}"
    for name, action in routes.actions.items():
        arguments = list(inspect.signature(action.handler).parameters.values())[1:]
        needed = sum(each.default is each.empty for each in arguments)
        yield from (f"button {name} with {count}" for count in range(needed, len(arguments) + 1))
    for kind, names in {"view": routes.views, "deadline": routes.deadlines, "job": routes.jobs}.items():
        yield from (f"{kind} {name}" for name in names)
    for form in every_form().values():
        yield from (f"field {form.name}.{field.key}" for field in form.fields)
        for field in (each for each in form.fields if isinstance(each, Choice)):
            yield from (f"option {form.name}.{field.key}.{key}" for key in field.keys)
    yield from (key.replace(".", " ", 1) for key in wording("en").sentences if key.startswith("log."))


def released():
    return set(RELEASED.read_text("utf-8").splitlines())


def test_nothing_released_was_renamed_removed_or_edited():
    assert not {line for line in released() - set(promised()) if not line.startswith(MIGRATED)}


if __name__ == "__main__":
    RELEASED.write_text("".join(f"{line}\n" for line in sorted({*released(), *promised()})), "utf-8")
