"""Lists that are worked out from the registers: who is due relief, and who has left their village."""

from bot.chat import lines
from bot.eoc import evacuations, relief
from bot.eoc.relief import Claim
from bot.flows.forms.losses import CASUALTY, RELIEF_PAYMENT
from bot.paperwork.clerk import Clerk
from bot.paperwork.page import Cell, Line, Paper, centred, label, listing, prose
from storage.loss_kinds import EVACUEES


async def relief_list(clerk: Clerk) -> list[Paper]:
    """One for each village, since each is taken round for signing."""
    claims, pages = await relief.claims(clerk.db, clerk.event_id), []
    for village in dict.fromkeys(claim.loss.village for claim in claims):
        theirs = [claim for claim in claims if claim.loss.village == village]
        rows = [_claim(clerk, number, claim) for number, claim in enumerate(theirs, 1)]
        paid = [claim.payment.answers["amount"] for claim in theirs if claim.payment]
        rows.append([label(clerk.t("paper.total"), 6), sum(paid) if paid else None, Cell(span=3)])
        table = listing(clerk.words("relief_list.columns"), (12, 24, 31, 27, 42, 32, 22, 31, 22, 30), rows)
        about = village or clerk.t("paper.no_village")
        signatures = clerk.signatures("relief_list.signers")
        pages.append(clerk.page("relief_list", table, signatures, about=about, landscape=True))
    return clerk.paper("relief_list", pages, is_table=True)


def _claim(clerk: Clerk, number: int, claim: Claim) -> Line:
    """A house's owner is recorded under the same keys as a casualty."""
    loss, payment = claim.loss, claim.payment.answers if claim.payment else {}
    shown, paid = clerk.filled(CASUALTY, loss.answers).shown, clerk.filled(RELIEF_PAYMENT, payment).shown
    households = clerk.t("paper.relief_list.households", count=loss.count) if loss.count > 1 else ""
    return [
        number,
        *map(shown, ("name", "born", "id_number", "address")),
        lines(clerk.t(f"loss.{loss.kind}"), households),
        payment.get("amount"),
        paid("paid_on"),
        Cell(height=14),
        lines(shown("phone"), clerk.line(clerk.t("form.relief_payment.recipient.label"), paid("recipient"))),
    ]


async def evacuation_tally(clerk: Clerk) -> list[Paper]:
    if not (villages := await evacuations.by_village(clerk.db, clerk.event_id)):
        return []
    totals = await evacuations.totals(clerk.db, clerk.event_id)
    rows: list[Line] = [
        [centred(village), *map(figures.get, EVACUEES)] for village, figures in villages.items()
    ]
    rows.append([label(clerk.t("paper.total")), *map(totals.get, EVACUEES)])
    when = prose(clerk.t("paper.filled_at", time=clerk.moment(clerk.centre.now)))
    table = listing(clerk.words("evacuation_tally.columns"), (1, 1, 1, 1), rows)
    page = clerk.page("evacuation_tally", when, table, clerk.signatures("approver"))
    return clerk.paper("evacuation_tally", [page], is_table=True)
