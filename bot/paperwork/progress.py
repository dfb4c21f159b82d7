"""處置情形, for a reader outside the centre: who went, when, and how it ended."""

from bot.chat import lines
from bot.eoc.cases import wording
from bot.paperwork.print_context import stamp
from bot.township.township import Township
from locales import Wording
from storage.cases import UNCOUNTED, Case


def progress(township: Township, case: Case) -> str:
    t = township.t
    if case.status in UNCOUNTED:
        return lines(wording.state(township, case), case.outcome)
    sent = t("paper.progress.sent", units=t.join(case.units)) if case.units else t("paper.progress.unsent")
    steps = [t("paper.progress.received", time=stamp(township, case.received_at)) + sent]
    if case.taken_at:
        steps.append(t("paper.progress.started", time=stamp(township, case.taken_at), unit=case.unit))
    if case.passed_to:
        steps.append(t("paper.progress.passed", body=case.passed_to))
    if case.done_at:
        steps.append(t("paper.progress.finished", time=stamp(township, case.done_at)) + case.outcome)
    return lines(*steps, deployed(t, case))


def deployed(t: Wording, case: Case) -> str:
    """The people and vehicles that a finished case took."""
    used = [
        t(f"case.used.{name}", number=number)
        for name in ("crew_size", "vehicles")
        if (number := getattr(case, name)) is not None and case.done_at
    ]
    return t.join(used)
