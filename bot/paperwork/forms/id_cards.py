"""受災民眾識別證: a card for each resident, with its front and back side by side, to cut out and fold."""

from bot.flows.form import Answers
from bot.flows.forms.shelters import HOUSEHOLD
from bot.paperwork.forms.shelters import Opened, households
from bot.paperwork.page import Cell, Paper, Row, Table
from bot.paperwork.print_context import PrintContext
from bot.paperwork.written_lists import names_in
from storage.entries import Entry

_TO_A_SHEET = 4


async def id_cards(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    if context.blank:
        cards = [_card(context, {}, shelter="", number="　　　", day=context.date(None))] * _TO_A_SHEET
        return context.paper("id_card", [context.page("id_card", Table((1, 1), cards))])
    pages = []
    for shelter in shelters:
        entries = await households(context, shelter)
        if cards := [card for entry in entries for card in _of_household(context, shelter, entry)]:
            pages.append(context.page("id_card", Table((1, 1), cards), about=shelter.name))
    return context.paper("id_card", pages)


def _of_household(context: PrintContext, shelter: Opened, entry: Entry) -> list[Row]:
    """As many as it has people. A name that the register lacks is left to be written in."""
    answers, head = entry.answers, entry.answers.get("name", "")
    others = answers["men"] + answers["women"] - 1
    family = [name for name in names_in(answers.get("family", ""), others) if name != head]
    shared = {key: answers[key] for key in answers.keys() & {"address", "bed", "lodging"}}
    people = [answers, *(shared | {"name": name} for name in [*family, *[""] * others][:others])]
    return [
        _card(
            context,
            person | {"head": head},
            shelter=shelter.name,
            number=f"{entry.serial}-{number}",
            day=context.date(entry.made_at),
        )
        for number, person in enumerate(people, 1)
    ]


def _card(context: PrintContext, person: Answers, *, shelter: str, number: str, day: str) -> Row:
    t, shown = context.t, context.filled(HOUSEHOLD, person).shown
    front = t(
        "paper.id_card.front",
        mark=t("chat.drill") if context.drill else "",
        town=context.township.area.town,
        shelter=shelter,
        number=number,
        head=person.get("head", ""),
        lodging=context.choices(HOUSEHOLD, "lodging", person),
        bed=shown("bed") or "　　",
        **{key: shown(key) for key in ("name", "id_number", "address")},
    )
    return [Cell(front, height=58), Cell(t("paper.id_card.back", day=day))]
