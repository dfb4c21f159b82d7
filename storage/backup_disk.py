"""Notices that the backup folder's disk is not there. It blocks.

Where a disk was mounted, the path still works once it is gone, and leads to the system's own disk.
So the data folder remembers where the backup folder was last found.
"""

import os
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from storage.folder import DataFolder, write_private


class _Found(BaseModel):
    folder: Path
    mount: Path


def is_away(backups: Path, data: DataFolder) -> bool:
    """Another disk in the same place will do, even an empty one."""
    last = _last_found(data)
    if not last or last.folder != backups:
        return False
    mount = _mount_of(backups)
    has_vanished = not backups.is_dir() and mount == _mount_of(data.root)
    return has_vanished or mount in last.mount.parents


def remember(backups: Path, data: DataFolder) -> None:
    if backups.is_dir() and (found := _Found(folder=backups, mount=_mount_of(backups))) != _last_found(data):
        with suppress(OSError):  # a full data disk must not stop the backups
            write_private(data.backup_disk, found.model_dump_json().encode())


def _last_found(data: DataFolder) -> _Found | None:
    with suppress(OSError, ValueError):
        return _Found.model_validate_json(data.backup_disk.read_bytes())
    return None


def _mount_of(path: Path) -> Path:
    real = Path(os.path.realpath(path))
    return next((place for place in (real, *real.parents) if os.path.ismount(place)), Path(real.anchor))
