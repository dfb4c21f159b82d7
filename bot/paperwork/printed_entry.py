"""An entry of a register or a scheduled report, with what its page says beside its answers."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime

from bot.eoc.requests.approval import has_approval
from bot.flows.form import Answers, Form
from bot.paperwork.page import Page, Table, prose
from bot.paperwork.print_context import PrintContext
from storage.cases import Case
from storage.entries import Entry
from storage.requests import Request


@dataclass(frozen=True)
class PrintedEntry:
    entry: Entry | None = None  # None: a form to fill in by hand
    subject: str = ""  # its name
    drill: bool = False
    state: str = ""
    request: Request | None = None  # if it goes out over the commander's signature
    case: Case | None = None

    @property
    def answers(self) -> Answers:
        return self.entry.answers if self.entry else {}

    @property
    def serial(self) -> int | None:
        return self.entry.serial if self.entry else None

    @property
    def author_id(self) -> int | None:
        return self.entry.author_id if self.entry else None

    @property
    def made_at(self) -> datetime | None:
        return self.entry.made_at if self.entry else None

    @property
    def approved_at(self) -> datetime | None:
        return self.request.decided_at if self.request and has_approval(self.request) else None

    @property
    def approver_id(self) -> int | None:
        return self.request.decider_id if self.request and has_approval(self.request) else None

    def time_of(self, key: str) -> datetime | None:
        return datetime.fromisoformat(self.answers[key]) if key in self.answers else None


Draw = Callable[[PrintContext, list[PrintedEntry]], Awaitable[list[Page]]]


@dataclass(frozen=True)
class EntryLayout:
    """A manual's own page for the entries of a declared form. One form may have several."""

    key: str
    form: Form
    draw: Draw


def page_each(draw: Callable[[PrintContext, PrintedEntry], Awaitable[Page]]) -> Draw:
    async def pages(context: PrintContext, filings: list[PrintedEntry]) -> list[Page]:
        return [await draw(context, each) for each in filings]

    return pages


def unapproved_warning(context: PrintContext, filing: PrintedEntry) -> Table:
    """Empty unless it still needs the commander's approval."""
    return prose(context.t("paper.unapproved") if filing.request and not filing.approved_at else "")


def approver(context: PrintContext, filing: PrintedEntry) -> str:
    """For the commander's signature line."""
    return context.t("paper.approved_by", name=context.name(filing.approver_id)) if filing.approver_id else ""
