"""救助金印領清冊: who is due relief is read from the casualty and damage registers, never typed again."""

from dataclasses import dataclass

from bot.eoc.losses import tallies
from bot.eoc.losses.tallies import Loss
from storage.cases import Case, Status
from storage.database import Db
from storage.entries import Entry
from storage.loss_kinds import HOMES

PAYMENT = "relief_payment"
_GROUNDS = ("dead", "missing", "seriously_injured", *HOMES)


@dataclass(frozen=True)
class Claim:
    loss: Loss
    entry: Entry  # of the casualty or the house
    payment: Entry | None
    counted: bool = True  # not once its entry is voided or its case rejected

    @property
    def stands(self) -> bool:
        """A half-destroyed house qualifies unless it is known to be habitable."""
        return (
            self.counted
            and self.loss.kind in _GROUNDS
            and self.loss.answers.get("uninhabitable") is not False
        )


async def claims(db: Db, event_id: int | None) -> list[Claim]:
    """By village. Someone who was paid stays listed, even if since found safe or struck off."""
    found = [*await tallies.registered(db, event_id), *await tallies.damage(db, event_id)]
    entered = [(loss, loss.entry) for loss in found if loss.entry]
    payments = await Entry.about(db, PAYMENT, [str(entry.id) for _, entry in entered])
    paid = {payment.subject: payment for payment in payments}
    every = [Claim(loss, entry, paid.get(str(entry.id))) for loss, entry in entered]
    for payment in await Entry.of(db, PAYMENT, event_id):
        if payment.subject not in paid:
            every += await _struck_off(db, payment)
    return sorted((c for c in every if c.stands or c.payment), key=lambda claim: claim.loss.village or "")


async def _struck_off(db: Db, payment: Entry) -> list[Claim]:
    """Nothing, if its case was only merged into another event's, whose list now has it."""
    entry = await Entry.get(db, int(payment.subject))
    case = await Case.get(db, entry.case_id or 0)
    case = await Case.find(db, case.merged_into) or case
    if not entry.voided and case.status != Status.REJECTED:
        return []
    return [Claim(tallies.loss_in(entry, case), entry, payment, counted=False)]
