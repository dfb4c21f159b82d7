"""Where things lie in a township's data folder."""

import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def settings(self) -> Path:
        return self.root / "township.toml"

    @property
    def database(self) -> Path:
        return self.root / "eocbot.db"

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
    def lock(self) -> Path:
        return self.root / "run.lock"

    def create(self) -> None:
        self.root.parent.mkdir(parents=True, exist_ok=True)
        for folder in (self.root, self.photos, self.outgoing):
            folder.mkdir(mode=0o700, exist_ok=True)


def write_private(path: Path, content: bytes) -> None:
    """Writes a file whole or not at all, readable by its owner alone."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    unfinished = path.with_name(path.name + ".part")
    try:
        with open(unfinished, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
