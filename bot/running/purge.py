"""Removes residents' personal data from what ended long ago, in steps short enough for a running bot."""

import asyncio
import shutil
from collections.abc import AsyncIterator, Iterable
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from pathlib import Path

from bot.flows.forms.intake import RELAYED
from bot.flows.personal import anonymous, attachment_ids
from storage import purge as old
from storage.cases import Case
from storage.database import Database, Db
from storage.drafts import Draft
from storage.entries import Entry, Revision
from storage.folder import DataFolder
from storage.record import Record
from storage.tellings import Telling

_AT_ONCE = 200
_PAUSE_SECONDS = 0.1  # as long as SQLite's longest nap, so that a waiting bot gets its turn


@dataclass
class Removed:
    cases: int = 0
    entries: int = 0
    attachments: int = 0
    words: int = 0
    leftovers: int = 0


class Purge:
    """If it is interrupted, running it again finishes it."""

    def __init__(self, database: Database, folder: DataFolder, age: old.Age, *, dry_run: bool) -> None:
        self._database, self._folder, self._age, self._dry_run = database, folder, age, dry_run

    async def run(self) -> Removed:
        async with self._database.snapshot() as db:
            case_ids = await old.old_case_ids(db, self._age)
            entry_ids = await old.old_entry_ids(db, self._age)
        tally = Removed()
        tally.attachments = await self._attachments(entry_ids)  # while the entries still name theirs
        async for ids in self._batches(case_ids):
            tally.cases += await self._cases(ids)
        async for ids in self._batches(entry_ids):
            tally.entries += await self._entries(ids)
        async with self._step() as db:
            tally.words = await old.erase_words(db, self._age, dry_run=self._dry_run)
        async with self._step() as db:
            tally.leftovers = await old.erase_leftovers(db, self._age, dry_run=self._dry_run)
        tally.leftovers += self._sent_files()
        return tally

    async def _cases(self, ids: list[int]) -> int:
        changed = 0
        async with self._step() as db:
            for case in await Case.among(db, ids):
                # The relayed form has every question of a report.
                erased = old.erased(case, anonymous(RELAYED.name, case.answers))
                if erased != case and not case.is_open:  # it may have been reopened just now
                    changed += 1
                    await self._save(db, erased)
        return changed

    async def _entries(self, ids: list[int]) -> int:
        changed = set()
        async with self._step() as db:
            for entry, version in await _versions(db, ids):
                if (answers := anonymous(entry.form, version.answers)) != version.answers:
                    changed.add(entry.id)
                    await self._save(db, version.model_copy(update={"answers": answers}))
        return len(changed)

    async def _attachments(self, entry_ids: list[int]) -> int:
        async with self._database.snapshot() as db:
            younger = {entry.id for entry in await Entry.every(db)}.difference(entry_ids)
            drafts = [d for d in await Draft.every(db) if d.is_open and d.touched_at >= self._age.abandoned]
            in_use = {each for draft in drafts for each in attachment_ids(draft.form, draft.answers)}
            told = [each for each in await Telling.every(db) if each.state == "open" and not each.case_id]
            in_use |= {
                each
                for telling in told
                if telling.touched_at >= self._age.abandoned
                for each in telling.attachments
            }
            in_use |= await _attached_to(db, younger)
            found = await old.old_attachments(db, self._age, await _attached_to(db, entry_ids), in_use)
        if not self._dry_run:
            for file in filter(None, (each.file for each in found)):  # first, or a crash would orphan them
                (self._folder.photos / file).unlink(missing_ok=True)
            async with self._step() as db:
                await old.erase_attachments(db, [each.id for each in found])
        return len(found)

    def _sent_files(self) -> int:
        """Forms and maps that were made for a chat."""
        before = self._age.abandoned.timestamp()
        found = [path for path in self._folder.outgoing.iterdir() if path.stat().st_mtime < before]
        for path in [] if self._dry_run else found:
            _remove(path)
        return len(found)

    async def _save(self, db: Db, record: Record) -> None:
        if not self._dry_run:
            await record.save(db)

    def _step(self) -> AbstractAsyncContextManager[Db]:
        return self._database.snapshot() if self._dry_run else self._database.transaction()

    async def _batches(self, ids: list[int]) -> AsyncIterator[list[int]]:
        for start in range(0, len(ids), _AT_ONCE):
            await asyncio.sleep(_PAUSE_SECONDS if start and not self._dry_run else 0)
            yield ids[start : start + _AT_ONCE]


async def _versions(db: Db, entry_ids: Iterable[int]) -> list[tuple[Entry, Entry | Revision]]:
    """Each entry with itself, and with each of its earlier versions."""
    entries = {entry.id: entry for entry in await Entry.among(db, entry_ids)}
    revisions = await old.revisions_of(db, list(entries))
    return [*((entry, entry) for entry in entries.values()), *((entries[r.entry_id], r) for r in revisions)]


async def _attached_to(db: Db, entry_ids: Iterable[int]) -> set[int]:
    versions = await _versions(db, entry_ids)
    return {each for entry, version in versions for each in attachment_ids(entry.form, version.answers)}


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink()
