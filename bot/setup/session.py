"""What the steps share while set-up is open. All that must outlast it is in the files and the database."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from aiohttp.web import FileField

from bot.clock import Clock
from bot.doctor.finding import Finding
from bot.eoc.centre import Centre, outside_the_bot
from bot.settings import Settings, load_settings
from bot.setup.processes import Bot
from bot.township.loading import language_of, load_or_last_good
from locales import Wording, wording
from storage.database import Database
from storage.folder import DataFolder


@dataclass(frozen=True)
class Note:
    level: Literal["ok", "warning", "fault"]
    text: str
    fix: str = ""


@dataclass(frozen=True)
class Posted:
    fields: dict[str, str]
    file: FileField | None = None

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "").strip()


@dataclass(frozen=True)
class Upload:
    """A list that has been previewed, and waits for a yes."""

    kind: str
    path: Path
    name: str
    preview: str


@dataclass
class Session:
    folder: DataFolder
    bot: Bot
    scratch: Path  # private, and removed at the end
    notes: list[Note] = field(default_factory=list)  # for the next page
    upload: Upload | None = None
    fetching: asyncio.Task[Note] | None = None  # the model
    trial: asyncio.Task[None] | None = None
    trial_findings: list[Finding] = field(default_factory=list)

    @property
    def t(self) -> Wording:
        return wording(language_of(self.folder))

    @property
    def settings(self) -> Settings:
        """Read afresh. An optional part's mistyped address does not lock anyone out."""
        return load_settings(to_run=True)

    def note_of(self, finding: Finding) -> Note:
        """Where `doctor`'s remedy is a command or a file, set-up has one of its own."""
        t, ours = self.t, f"setup.fix.{finding.key}"
        if finding.level == "ok":
            return Note("ok", finding.text(t))
        fix = t(ours if ours in t else f"doctor.{finding.key}_fix", **finding.values)
        return Note(finding.level, finding.text(t), fix)

    @asynccontextmanager
    async def centre(self, *, writing: bool = False) -> AsyncIterator[Centre]:
        township, _ = load_or_last_good(self.folder)
        async with Database.open(self.folder) as database:
            if writing:
                async with outside_the_bot(database, Clock().now(), township) as here:
                    yield here
            else:
                async with database.snapshot() as db:
                    yield Centre(db, Clock().now(), township)
