"""What is printed to be handed to people."""

from datetime import datetime

from bot.chat import lines
from bot.eoc.evacuation import evacuations
from bot.eoc.people import invites, roster
from bot.eoc.shelters.standing import standings
from bot.flows.forms.evacuation import EVACUATION_ORDER
from bot.paperwork.page import Cell, Page, Paper, Picture, Table, boxes, prose
from bot.paperwork.print_context import PrintContext
from storage.entries import Entry

_QR_HEIGHT = 30


async def evacuation_notices(context: PrintContext) -> list[Paper]:
    """One for each order in force; with none, one to fill in by hand."""
    shelters = [
        f"{each.shelter.name} {each.shelter.address}".strip()
        for each in await standings(context.db, drill=context.drill)
        if each.state == "open"
    ]
    orders = await evacuations.orders_in_force(context.db, context.event_id)
    pages = [_notice(context, order, shelters) for order in orders] or [_notice(context, None, shelters)]
    return context.paper("evacuation_notice", pages)


def _notice(context: PrintContext, order: Entry | None, shelters: list[str]) -> Page:
    word, answers = context.labels("evacuation_notice"), order.answers if order else {}
    shown = context.filled(EVACUATION_ORDER, answers).shown
    deadline = datetime.fromisoformat(answers["finish_by"]) if "finish_by" in answers else None
    particulars = boxes(
        [word("area"), Cell(lines(shown("villages"), shown("extent")), height=12)],
        [word("force"), shown("force"), word("finish_by"), context.moment(deadline)],
        [word("reason"), Cell(shown("reason"), height=12)],
        [word("destination"), Cell(shown("destination") or lines(*shelters), style="large", height=22)],
    )
    ending = word("ending", township=context.township.name, phone=context.township.config.centre.phone)
    return context.page(
        "evacuation_notice",
        prose(*context.words("evacuation_notice.paragraphs"), style="large"),
        particulars,
        prose(*ending.split("|"), style="large"),
    )


async def invitations(context: PrintContext) -> list[Paper]:
    """A slip for each person who has not joined, unless their code would raise the asker's own rank."""
    t, slips = context.t, []
    for person in context.people.values():
        if person.invite_code and not person.removed and roster.outranks(context.person, person.role):
            post = " ".join(
                filter(None, [person.unit, person.village, person.title, t(f"role.{person.role}")])
            )
            words = t("paper.invitations.slip", name=person.name, post=post, code=person.invite_code)
            codes = [
                Cell(t(f"channel.{channel}"), style="centre", picture=Picture("qr", link, _QR_HEIGHT))
                for channel, link in (await invites.links(context.centre, person.invite_code)).items()
            ]
            slips.append([Cell(words, height=38), *codes])
    if not slips:
        return []
    table = Table((5, *[2] * (len(slips[0]) - 1)), slips)
    page = context.page("invitations", prose(t("paper.invitations.note"), style="note"), table, drill=False)
    return context.paper("invitations", [page])
