"""第 N 報: a form gets the next number when what it says has changed, and is then kept as it was issued."""

import hashlib
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from pydantic import TypeAdapter

from bot.paperwork.page import Page, Paper, Table, across
from bot.paperwork.print_context import PrintContext, file_title
from locales import wording
from storage.log import LogLine
from storage.paperwork import Edition

Bodies = dict[str, list[Table]]  # by form
_BODIES, _PAGES = TypeAdapter(Bodies), TypeAdapter(dict[str, Page])


@dataclass(frozen=True)
class Series:
    """Forms that are drawn from one selection and share a number, as a tally and its list do."""

    name: str  # stored: never rename one
    draw: Callable[[PrintContext], Awaitable[Bodies]]
    listing: str = ""  # which of its forms is the list

    async def current(self, context: PrintContext, key: str) -> list[Paper]:
        """Outside an event there is no series of reports, so the number is left blank."""
        if not context.event:
            return context.paper(
                key, [self._pages(context, await self.draw(context), None)[key]], is_table=True
            )
        if self.name not in context.editions:
            context.editions[self.name] = await self._issue(
                context, context.event.id, await self.draw(context)
            )
        return [_paper(context.editions[self.name], key)]

    async def issued(self, context: PrintContext, key: str, serial: int) -> list[Paper]:
        edition = await Edition.numbered(context.db, self.name, context.event_id or 0, serial)
        return [_paper(edition, key)] if edition else []

    async def every(self, context: PrintContext, key: str) -> list[Paper]:
        """The current one, and all before it; but earlier lists, each as long as the event, are left out."""
        papers = await self.current(context, key)
        if key == self.listing:
            return papers
        for serial in await Edition.serials(context.db, self.name, context.event_id or 0):
            papers += await self.issued(context, key, serial)
        return list({paper.name: paper for paper in papers}.values())

    async def _issue(self, context: PrintContext, event_id: int, bodies: Bodies) -> Edition:
        fingerprint = hashlib.sha256(_BODIES.dump_json(bodies, exclude_defaults=True)).hexdigest()
        as_of = max((line.id for line in await LogLine.latest(context.db, 1)), default=0)
        async with context.database.transaction() as db:
            last = await Edition.latest(db, self.name, event_id)
            # One drawn from a later snapshot than ours has the later news.
            if last and last.words and (last.fingerprint == fingerprint or last.as_of > as_of):
                return last
            serial = last.serial + 1 if last else 1
            pages = _PAGES.dump_json(self._pages(context, bodies, serial), exclude_defaults=True)
            return await Edition(
                series=self.name,
                event_id=event_id,
                serial=serial,
                fingerprint=fingerprint,
                as_of=as_of,
                issued_at=context.centre.now,
                words=pages.decode(),
            ).add(db)

    def _pages(self, context: PrintContext, bodies: Bodies, serial: int | None) -> dict[str, Page]:
        t, person = context.t, context.person
        phones = [context.township.config.centre.phone, person.phone if person else None]
        head = across(
            [
                t("paper.filled_at", time=context.moment(context.printed_at)),
                t("paper.serial", serial=serial or "　"),
            ],
            [
                t("paper.filled_by", name=person.name if person else ""),
                t("paper.contact", phone=" / ".join(filter(None, phones))),
            ],
        )
        return {
            key: context.page(key, head, *tables, landscape=key == self.listing)
            for key, tables in bodies.items()
        }


def _paper(edition: Edition, key: str) -> Paper:
    pages = [_PAGES.validate_json(edition.words)[key]]
    name = wording("zh-TW")("paper.file.numbered", title=file_title(key), serial=edition.serial)
    return Paper(name, pages, pages)
