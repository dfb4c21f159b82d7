"""The data folder: the database file, the disk, who can read it, and the backups."""

import os
import shlex
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryFile

from bot.doctor.finding import Finding, fault, ok, warning
from bot.running.backups import backup_folder_of
from bot.township.township import Township
from storage.backup_disk import is_away
from storage.database_file import damage
from storage.folder import LOW_ON_SPACE, DataFolder
from storage.generations import Generation, Takeover
from storage.migrate import NewerDatabase, known_version, latest_version
from storage.restore import missed_since_restore

_ALL_BUT_FULL = 50 * 2**20
_BACKUP_GRACE = timedelta(hours=2)
_OTHERS = 0o077


def database(folder: DataFolder) -> Finding:
    if not folder.database.exists():
        return warning("database.absent", path=folder.database)
    if not all(os.access(path, os.R_OK | os.W_OK) for path in (folder.root, folder.database)):
        return fault("database.locked_out", path=folder.root)
    if cause := damage(folder.database):
        return fault("database.damaged", cause=cause)
    try:
        version = known_version(folder.database)
    except NewerDatabase as error:
        return fault("database.newer", found=error.found, known=error.known)
    return ok("database.sound") if version == latest_version() else warning("database.older")


def disk(folder: DataFolder) -> Finding:
    free = folder.free_bytes()
    if free >= LOW_ON_SPACE:
        return ok("disk.enough", free=free / 2**30)
    return (fault if free < _ALL_BUT_FULL else warning)("disk.low", free=free // 2**20, path=folder.root)


def privacy(folder: DataFolder) -> Finding:
    if os.name == "nt":  # its permissions are not these bits
        return ok("privacy.unknown", path=folder.root)
    paths = [*folder.database_files, folder.settings, folder.photos, folder.outgoing, folder.backups]
    exposed = [
        path for path in (*paths, Path(".env").absolute()) if path.exists() and path.stat().st_mode & _OTHERS
    ]
    if exposed:
        names = ", ".join(path.name for path in exposed)
        return warning("privacy.exposed", names=names, paths=shlex.join(map(str, exposed)))
    return ok("privacy.kept")


def backups(folder: DataFolder, township: Township, now: datetime) -> Finding:
    backup_folder, hours = backup_folder_of(folder, township), township.config.backup.every_hours
    if not hours:
        return warning("backup.off")
    if not (latest := backup_folder.latest(now)):
        return warning("backup.none", path=backup_folder.folder)
    overdue = now - latest > timedelta(hours=hours) + _BACKUP_GRACE
    found = {"span": township.span(latest, now), "path": backup_folder.folder}
    return warning("backup.old", **found) if overdue else ok("backup.recent", **found)


def replaced(folder: DataFolder, township: Township) -> list[Finding]:
    """Why the bot will not start on this data, if it is out of date."""
    if missed_since_restore(folder, backup_folder_of(folder, township)):
        return [fault("running.stale")]
    successor = Takeover.read(folder.replaced_by)
    if successor and successor.generation > Generation.of(folder.database).number:
        return [fault("running.replaced", successor=successor.computer)]
    return []


def backup_disk(folder: DataFolder, township: Township) -> Finding:
    """Writes to the folder, or to the one in which the bot would make it."""
    backup_folder = backup_folder_of(folder, township)
    path = backup_folder.folder
    if is_away(path, folder):
        return warning("backup_disk.away", path=path)
    try:
        TemporaryFile(dir=next((place for place in (path, *path.parents) if place.exists()), path)).close()
    except OSError as error:
        return warning("backup_disk.unwritable", path=path, cause=error.strerror)
    if backup_folder.is_on_the_disk_of(folder.root):
        return warning("backup_disk.same", path=path)
    return ok("backup_disk.other", path=path)
