"""Lists that are worked out from the registers: who is due relief, and who has left their village."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations
from bot.eoc.losses import relief
from bot.eoc.losses.relief import Claim
from bot.flows.forms.losses import CASUALTY, RELIEF_PAYMENT
from bot.paperwork.page import Cell, Line, Page, Paper, centred, label, listing, prose
from bot.paperwork.print_context import PrintContext
from storage.loss_kinds import EVACUEES


async def relief_list(context: PrintContext) -> list[Paper]:
    """One for each village, since each is taken round for signing."""
    claims, pages = await relief.claims(context.db, context.event_id), []
    for village in dict.fromkeys(claim.loss.village for claim in claims):
        theirs = [claim for claim in claims if claim.loss.village == village]
        rows = [_claim(context, number, claim) for number, claim in enumerate(theirs, 1)]
        paid = [claim.payment.answers["amount"] for claim in theirs if claim.payment]
        rows.append([label(context.t("paper.total"), 6), sum(paid) if paid else None, Cell(span=3)])
        pages.append(_relief_sheet(context, village or context.t("paper.no_village"), rows))
    return context.paper(
        "relief_list", [_relief_sheet(context, "", [])] if context.blank else pages, is_table=True
    )


def _relief_sheet(context: PrintContext, village: str, rows: list[Line]) -> Page:
    table = listing(context.words("relief_list.columns"), (12, 24, 31, 27, 42, 32, 22, 31, 22, 30), rows)
    signatures = context.signatures("relief_list.signers")
    return context.page("relief_list", table, signatures, about=village, landscape=True)


def _claim(context: PrintContext, number: int, claim: Claim) -> Line:
    """A house's owner is recorded under the same keys as a casualty."""
    loss, payment = claim.loss, claim.payment.answers if claim.payment else {}
    shown, paid = context.filled(CASUALTY, loss.answers).shown, context.filled(RELIEF_PAYMENT, payment).shown
    households = context.t("paper.relief_list.households", count=loss.count) if loss.count > 1 else ""
    return [
        number,
        *map(shown, ("name", "born", "id_number", "address")),
        lines(context.t(f"loss.{loss.kind}"), households),
        payment.get("amount"),
        paid("paid_on"),
        Cell(height=14),
        lines(
            shown("phone"), context.line(context.t("form.relief_payment.recipient.label"), paid("recipient"))
        ),
    ]


async def evacuation_tally(context: PrintContext) -> list[Paper]:
    villages = await evacuations.by_village(context.db, context.event_id)
    if context.blank:
        villages = {village: {} for village in context.township.area.village_names}
    if not villages:
        return []
    totals = await evacuations.totals(context.db, context.event_id)
    rows: list[Line] = [
        [centred(village), *map(figures.get, EVACUEES)] for village, figures in villages.items()
    ]
    rows.append([label(context.t("paper.total")), *map(totals.get, EVACUEES)])
    when = prose(context.t("paper.filled_at", time=context.moment(context.printed_at)))
    table = listing(context.words("evacuation_tally.columns"), (1, 1, 1, 1), rows)
    page = context.page("evacuation_tally", when, table, context.signatures("approver"))
    return context.paper("evacuation_tally", [page], is_table=True)
