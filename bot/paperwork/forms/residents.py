"""Lists that are worked out from the registers: who is due relief, and who has left their village."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations, vulnerable
from bot.eoc.evacuation.vulnerable import Resident
from bot.eoc.losses import homes, relief
from bot.eoc.losses.relief import Claim
from bot.flows.choices import plain
from bot.flows.form import Answers
from bot.flows.forms.evacuation import VULNERABLE_CHECK
from bot.flows.forms.homes import FLOODED_HOME
from bot.flows.forms.losses import CASUALTY, RELIEF_PAYMENT
from bot.paperwork.page import Cell, Line, Page, Paper, across, centred, label, listing, prose
from bot.paperwork.print_context import PrintContext
from storage.entries import Entry
from storage.loss_kinds import EVACUEES


async def relief_list(context: PrintContext) -> list[Paper]:
    """One for each village, since each is taken round for signing."""
    claims, pages = await relief.claims(context.db, context.event_id), []
    flooded = [each.answers for each in await Entry.of(context.db, homes.HOME, context.event_id)]
    approved = [each for each in flooded if "amount" in each]
    for village in dict.fromkeys([*(c.loss.village for c in claims), *(h.get("village") for h in approved)]):
        theirs = [claim for claim in claims if claim.loss.village == village]
        its_homes = [home for home in approved if home.get("village") == village]
        rows = [_claim(context, number, claim) for number, claim in enumerate(theirs, 1)]
        rows += [_home(context, number, home) for number, home in enumerate(its_homes, len(theirs) + 1)]
        paid = [claim.payment.answers["amount"] for claim in theirs if claim.payment]
        paid += [home["amount"] for home in its_homes]
        rows.append([label(context.t("paper.total"), 6), sum(paid) if paid else None, Cell(span=3)])
        pages.append(_relief_sheet(context, village or context.t("paper.no_village"), rows))
    return context.paper(
        "relief_list", [_relief_sheet(context, "", [])] if context.blank else pages, is_table=True
    )


def _relief_sheet(context: PrintContext, village: str, rows: list[Line]) -> Page:
    table = listing(context.words("relief_list.columns"), (12, 24, 31, 27, 42, 32, 22, 31, 22, 30), rows)
    signatures = context.signatures("relief_list.signers")
    return context.page("relief_list", table, signatures, about=village, landscape=True)


def _home(context: PrintContext, number: int, home: Answers) -> Line:
    shown = context.filled(FLOODED_HOME, home).shown
    return [
        number,
        *(shown("name"), "", shown("id_number"), shown("address")),
        lines(context.t("loss.households_flooded"), shown("depth_cm")),
        home["amount"],
        shown("paid_on"),
        Cell(height=14),
        shown("phone"),
    ]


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
    """A village that was ordered out and has not answered has a blank line."""
    ordered = evacuations.villages_under(await Entry.of(context.db, evacuations.ORDER, context.event_id))
    expected = context.township.area.village_names if context.blank else ordered
    counted = await evacuations.by_village(context.db, context.event_id)
    villages = {village: counted.get(village, {}) for village in (*expected, *counted)}
    if not villages:
        return []
    totals = await evacuations.totals(context.db, context.event_id)
    rows: list[Line] = [
        [centred(village), *map(figures.get, EVACUEES)] for village, figures in villages.items()
    ]
    rows.append([label(context.t("paper.total")), *map(totals.get, EVACUEES)])
    when = prose(context.t("paper.filled_at", time=context.moment(context.printed_at)))
    table = listing(context.words("evacuation_tally.columns"), (1, 1, 1, 1), rows)
    note = prose(context.t("paper.evacuation_tally.note"), style="note")
    page = context.page("evacuation_tally", when, table, note, context.signatures("approver"))
    return context.paper("evacuation_tally", [page], is_table=True)


async def vulnerable_rolls(context: PrintContext) -> list[Paper]:
    """A sheet for each village to take from door to door: everyone on its list, and the last word of them.

    Under an order it is of the villages ordered out; otherwise of every village that has a list.
    """
    orders = await Entry.of(context.db, evacuations.ORDER, context.event_id)
    latest = {village: order for order in orders for village in order.answers["villages"]}
    pages = []
    for village in latest or context.township.area.village_names:
        if village in latest:
            people = await vulnerable.roll(context.db, latest[village], village)
        else:
            people = [Resident(entry, None) for entry in await vulnerable.listed(context.db, [village])]
        pages += [_roll(context, village, people)] if people else []
    return context.paper(
        "vulnerable_roll", [_roll(context, "", [])] if context.blank else pages, is_table=True
    )


def _roll(context: PrintContext, village: str, people: list[Resident]) -> Page:
    word = context.labels("vulnerable_roll")
    rows: list[Line] = [
        [
            each.entry.serial,
            *(each.entry.answers.get(key, "") for key in ("name", "address", "phone", "needs", "contact")),
            Cell(_last_word(context, each), height=11),
            context.stamp(each.check.made_at if each.check else None),
        ]
        for each in people
    ]
    left = word("left", count=len(people), left=sum(not each.is_safe for each in people)) if people else ""
    return context.page(
        "vulnerable_roll",
        across([context.t("paper.filled_at", time=context.moment(context.printed_at)), left]),
        listing(
            context.words("vulnerable_roll.columns"), (12, 30, 52, 28, 40, 40, 36, 29), rows, blank_rows=10
        ),
        prose(word("note"), style="note"),
        context.signatures("vulnerable_roll.signers"),
        about=village,
        landscape=True,
    )


def _last_word(context: PrintContext, resident: Resident) -> str:
    check = resident.check.answers if resident.check else {}
    return lines(plain(context.filled(VULNERABLE_CHECK, check).shown("outcome")), check.get("note"))
