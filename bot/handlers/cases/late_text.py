"""Late cases in words: one by one, or counted by unit and age with a way into the lists."""

from collections import Counter, defaultdict
from typing import NamedTuple

from bot.chat import Button, clip, lines, press, rows, token
from bot.eoc.cases import lateness
from bot.eoc.cases.lateness import Step
from bot.handlers.cases import lists
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.problem import Problem
from storage.cases import Case

_MOST_UNITS, _MOST_BUTTONS = 20, 6
_COMMAND = ""  # stands for a unit where it is the commanders who are awaited


class Late(NamedTuple):
    case: Case
    steps: list[Step]


def late_among(context: Context, cases: list[Case]) -> list[Late]:
    found = [Late(case, lateness.late_steps(case, context.township, context.now)) for case in cases]
    return [each for each in found if each.steps]


def entry(context: Context, late: Late) -> str:
    t, case = context.t, late.case
    steps = t.join([t(f"overdue.{step}", unit=case.unit) for step in late.steps])
    return lines(
        case_text.one_line(context, case, 20),
        t("overdue.entry", waited=context.since(case.waiting_since), steps=steps),
    )


def by_unit(context: Context, late: list[Late]) -> str:
    t, entries, units = context.t, [], _by_unit(late)
    for unit, waits in list(units.items())[:_MOST_UNITS]:
        counts = Counter(step for _, step in waits)
        entries.append(
            t(
                "overdue.unit",
                unit=unit or t("overdue.deciders"),
                counts=t.join([f"{t(f'step.{step}')} {count}" for step, count in counts.items()]),
                oldest=context.since(min(case.waiting_since for case, _ in waits)),
            )
        )
    return lines(*entries, "…" if len(units) > _MOST_UNITS else "")


def list_buttons(context: Context, late: list[Late]) -> list[list[Button]]:
    t, units = context.t, [unit for unit in _by_unit(late) if unit]
    buttons = [press(clip(unit, 20), "unit_cases", token(unit)) for unit in units[:_MOST_BUTTONS]]
    if any("decide" in each.steps for each in late):
        buttons.insert(0, press(t("list.title.pending"), "unit_cases", _COMMAND))
    return rows(buttons, 3)


@button("unit_cases")
async def show_list(turn: Turn, unit_token: str) -> None:
    """Sends a unit's open cases in private, so that the summary stays as it is for the others."""
    unit = next((each for each in turn.township.config.units if token(each) == unit_token), None)
    if unit_token and not unit:
        raise Problem("chat.old_button")
    await turn.go_private()
    await lists.show_new(turn, "open" if unit else "pending", unit=unit)


def _by_unit(late: list[Late]) -> dict[str, list[tuple[Case, Step]]]:
    """Groups the late steps by the unit that is awaited, the one with the most first."""
    waits: defaultdict[str, list[tuple[Case, Step]]] = defaultdict(list)
    for case, steps in late:
        for step in steps:
            waits[_COMMAND if step in ("decide", "support") else case.unit or _COMMAND].append((case, step))
    return dict(sorted(waits.items(), key=lambda pair: -len(pair[1])))
