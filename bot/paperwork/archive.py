"""Packs a set of forms into zip files that a chat can carry."""

import re
import zipfile
from pathlib import Path

from storage.folder import open_private

LARGEST_PART = 48_000_000  # bytes; Telegram takes 50 MB from a bot


def safe_name(text: str) -> str:
    """Only letters and digits, so that it means nothing to any file system."""
    return re.sub(r"[\W_]+", "_", text).strip("_")[:40]


def pack(files: list[Path], root: Path, stem: Path) -> list[Path]:
    """One archive if it fits. Otherwise several that each open alone, with the small files in the first."""
    parts: list[list[Path]] = [[]]
    room = LARGEST_PART
    for file in sorted(files, key=lambda file: file.stat().st_size):
        if (size := file.stat().st_size) > room and parts[-1]:
            parts.append([])
            room = LARGEST_PART
        parts[-1].append(file)
        room -= size
    archives = []
    for number, part in enumerate(parts, 1):
        path = stem.with_name(stem.name + (f"_{number}-{len(parts)}.zip" if len(parts) > 1 else ".zip"))
        with (
            open_private(path) as content,
            zipfile.ZipFile(content, "w") as archive,
        ):  # all are packed already
            for file in sorted(part):
                archive.write(file, file.relative_to(root))
        archives.append(path)
    return archives
