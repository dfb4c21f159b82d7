"""What a shelter has received, issued and has left."""

import unicodedata
from dataclasses import dataclass

from storage.database import Db
from storage.entries import Entry

RECEIVED, ISSUED, LEFT_OVER = "supply_received", "supply_issued", "supply_left"  # forms


@dataclass
class Stock:
    item: str
    measure: str  # 箱, 條
    received: int = 0
    issued: int = 0
    counted: int | None = None  # found at the latest stocktaking
    destination: str = ""  # where what was left went

    @property
    def left(self) -> int:
        return self.received - self.issued


def item_key(name: str) -> str:
    """The same however it is spaced or capitalised."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


async def stock_of(db: Db, opening_id: int) -> dict[str, Stock]:
    """By `item_key`, in the order first received."""
    stocks: dict[str, Stock] = {}
    for form in (RECEIVED, ISSUED, LEFT_OVER):
        for entry in await Entry.about(db, form, [str(opening_id)]):
            answers, item = entry.answers, entry.answers["item"]["name"]
            stock = stocks.setdefault(item_key(item), Stock(item, answers.get("measure", "")))
            if form == RECEIVED:
                stock.received += answers["quantity"]
            elif form == ISSUED:
                stock.issued += answers["quantity"]
            else:
                stock.counted, stock.destination = answers["quantity"], answers.get("destination", "")
    return stocks
