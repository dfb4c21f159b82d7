"""Work that comes out the same for every township, done once."""

import shutil
import ssl
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from storage.folder import DataFolder
from storage.migrate import migrate


def lay_empty_database(folder):
    """Where the bot would run every migration, a copy of their outcome, permissions and all."""
    if not (folder.database.exists() or folder.database_is_lost()):
        shutil.copy(DataFolder(Path(_migrated().name)).database, folder.database)


@cache
def _migrated():
    scratch = TemporaryDirectory()  # removed when Python ends
    migrate(DataFolder(Path(scratch.name)))
    return scratch


@cache
def share_lines_certificates():
    """The SDK reads every root certificate for each client, for a session that the bot never uses."""
    from linebot.v3.messaging import async_rest  # slow to load, and Telegram's stories do without

    async_rest.ssl = SimpleNamespace(create_default_context=cache(ssl.create_default_context))
