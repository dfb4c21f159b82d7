"""Where a figure that a person reported is not the registers', a page shows both, and warns."""

from collections.abc import Collection

from bot.eoc.losses import deaths
from bot.paperwork.page import Table, prose
from bot.paperwork.print_context import PrintContext


def beside(context: PrintContext, shown: str, registered: float | None) -> str:
    """A reported figure, followed by the registers' if there is one to show."""
    if registered is None:
        return shown
    return context.t("paper.differs.beside", reported=shown, registered=figure(registered)).strip()


def figure(number: float) -> str:
    return f"{number:,.10g}"


def warning(context: PrintContext, differences: Collection[str]) -> Table:
    return prose(context.t("paper.differs.warning") if differences else "")


async def unregistered(context: PrintContext) -> Table:
    """For a page with the event's toll: the dead and badly hurt who were told of, and are not in it."""
    t = context.t
    gaps, _ = await deaths.unregistered_in(context.db, lambda case: case.event_id == context.event_id)
    people = [t("paper.people", kind=t(f"loss.{state}"), count=count) for state, count in gaps.items()]
    return prose(t("paper.differs.not_counted", toll=t.join(people)) if people else "")
