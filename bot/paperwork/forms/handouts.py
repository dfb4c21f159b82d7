"""What is printed to be handed to people."""

from datetime import datetime

from bot.chat import lines
from bot.eoc import evacuations, invites, roster
from bot.eoc.shelters.standing import standings
from bot.flows.forms.evacuation import EVACUATION_ORDER
from bot.paperwork.clerk import Clerk
from bot.paperwork.page import Cell, Page, Paper, Picture, Table, boxes, prose
from storage.entries import Entry

_QR_HEIGHT = 30


async def evacuation_notices(clerk: Clerk) -> list[Paper]:
    """One for each order in force; with none, one to fill in by hand."""
    shelters = [
        f"{each.shelter.name} {each.shelter.address}".strip()
        for each in await standings(clerk.db, drill=clerk.drill)
        if each.state == "open"
    ]
    orders = await evacuations.orders_in_force(clerk.db, clerk.event_id)
    pages = [_notice(clerk, order, shelters) for order in orders] or [_notice(clerk, None, shelters)]
    return clerk.paper("evacuation_notice", pages)


def _notice(clerk: Clerk, order: Entry | None, shelters: list[str]) -> Page:
    word, answers = clerk.labels("evacuation_notice"), order.answers if order else {}
    shown = clerk.filled(EVACUATION_ORDER, answers).shown
    deadline = datetime.fromisoformat(answers["finish_by"]) if "finish_by" in answers else None
    particulars = boxes(
        [word("area"), Cell(lines(shown("villages"), shown("extent")), height=12)],
        [word("force"), shown("force"), word("finish_by"), clerk.moment(deadline)],
        [word("reason"), Cell(shown("reason"), height=12)],
        [word("destination"), Cell(shown("destination") or lines(*shelters), style="large", height=22)],
    )
    return clerk.page(
        "evacuation_notice",
        prose(*clerk.words("evacuation_notice.paragraphs"), style="large"),
        particulars,
        prose(*word("ending", township=clerk.township.name).split("|"), style="large"),
    )


async def invitations(clerk: Clerk) -> list[Paper]:
    """A slip for each person who has not joined, unless their code would raise the asker's own rank."""
    t, slips = clerk.t, []
    for person in clerk.people.values():
        if person.invite_code and not person.removed and roster.outranks(clerk.person, person.role):
            post = " ".join(
                filter(None, [person.unit, person.village, person.title, t(f"role.{person.role}")])
            )
            words = t("paper.invitations.slip", name=person.name, post=post, code=person.invite_code)
            codes = [
                Cell(t(f"channel.{channel}"), style="centre", picture=Picture("qr", link, _QR_HEIGHT))
                for channel, link in (await invites.links(clerk.centre, person.invite_code)).items()
            ]
            slips.append([Cell(words, height=38), *codes])
    if not slips:
        return []
    table = Table((5, *[2] * (len(slips[0]) - 1)), slips)
    page = clerk.page("invitations", prose(t("paper.invitations.note"), style="note"), table, drill=False)
    return clerk.paper("invitations", [page])
