"""Where things lie in a township's data folder."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

LOW_ON_SPACE = 500 * 2**20  # free bytes; a bad night's photos take about this much


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def settings(self) -> Path:
        return self.root / "township.toml"

    @property
    def last_good_settings(self) -> Path:
        """A copy of `settings` from when it last had no mistake."""
        return self.root / "township.last-good.toml"

    @property
    def contacts(self) -> Path:
        """Whom to tell when the database fails. It also shows that a bot has run on a database here."""
        return self.root / "contacts.json"

    @property
    def backup_disk(self) -> Path:
        """Where the backup folder was last found."""
        return self.root / "backup-disk.json"

    @property
    def replaced_by(self) -> Path:
        """The computer that took this one's place."""
        return self.root / "successor.json"

    @property
    def database(self) -> Path:
        return self.root / "eocbot.db"

    @property
    def database_files(self) -> list[Path]:
        """With its journals, which belong to it alone. SQLite gives them the database's permissions."""
        return [self.root / f"eocbot.db{ending}" for ending in ("", "-wal", "-shm", "-journal")]

    @property
    def photos(self) -> Path:
        """Everything people attach: photos, voice notes, videos and files."""
        return self.root / "photos"

    @property
    def outgoing(self) -> Path:
        """Files made only to be sent, such as QR codes and maps. Old ones are cleared away."""
        return self.root / "outgoing"

    @property
    def backups(self) -> Path:
        return self.root / "backups"

    @property
    def model(self) -> Path:
        """The optional language model. It can be fetched again, so no backup holds it."""
        return self.root / "model"

    @property
    def lock(self) -> Path:
        return self.root / "run.lock"

    @property
    def started(self) -> Path:
        """When the running bot read its settings."""
        return self.root / "run.started"

    @property
    def request(self) -> Path:
        """What set-up or the installer asks of the running bot."""
        return self.root / "run.request"

    @property
    def in_service(self) -> Path:
        """The Windows installer's task starts the bot only while this is there."""
        return self.root / "run.wanted"

    def create(self) -> None:
        self.root.parent.mkdir(parents=True, exist_ok=True)
        for folder in (self.root, self.photos, self.outgoing):
            folder.mkdir(mode=0o700, exist_ok=True)

    def database_is_lost(self) -> bool:
        """Emptied, or deleted after use. SQLite would take either for a new township."""
        return self.database.stat().st_size == 0 if self.database.exists() else self.contacts.exists()

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.root).free


def open_private(path: Path) -> BinaryIO:
    """For writing a file that its owner alone can read."""
    return open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600))


def make_durable(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def write_private(path: Path, content: bytes) -> None:
    """Writes a file whole or not at all, readable by its owner alone."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    unfinished = path.with_name(path.name + ".part")
    try:
        with open_private(unfinished) as file:
            file.write(content)
            make_durable(file)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
