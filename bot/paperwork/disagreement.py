"""Where a figure that a person reported is not the registers', a page shows both, and warns."""

from collections.abc import Collection, Mapping

from bot.flows.form import Answers
from bot.paperwork.page import Table, prose
from bot.paperwork.print_context import PrintContext


def differing(reported: Answers, registered: Mapping[str, float], keys: Collection[str]) -> dict[str, float]:
    """The registers' figure for each of `keys` that differs. Nothing counts as zero, on either side."""
    return {key: registered.get(key, 0) for key in keys if reported.get(key, 0) != registered.get(key, 0)}


def beside(context: PrintContext, shown: str, registered: float | None) -> str:
    """A reported figure, followed by the registers' if there is one to show."""
    if registered is None:
        return shown
    return context.t("paper.differs.beside", reported=shown, registered=figure(registered)).strip()


def figure(number: float) -> str:
    return f"{number:,.10g}"


def warning(context: PrintContext, differences: Collection[str]) -> Table:
    return prose(context.t("paper.differs.warning") if differences else "")
