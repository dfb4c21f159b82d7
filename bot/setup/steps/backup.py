"""Where the backups go."""

from pathlib import Path

from bot.problem import Problem
from bot.running.backups import backup_folder_of
from bot.setup import township_file
from bot.setup.session import Note, Posted, Session
from bot.setup.steps import Actions, Values
from bot.township.loading import load_township


async def shown(session: Session) -> Values:
    return {"chosen": load_township(session.folder).config.backup.folder or ""}


async def save(session: Session, posted: Posted) -> bool:
    folder, named = session.folder, Path(posted["folder"].strip('"')).expanduser()
    if not named.is_absolute() or "\0" in str(named):
        raise Problem("setup.whole_path")
    township_file.set_backup_folder(folder, path := township_file.writable(named))
    session.notes.append(Note("ok", session.t("setup.backup.saved", path=path)))
    if backup_folder_of(folder, load_township(folder)).is_on_the_disk_of(folder.root):
        session.notes.append(Note("warning", session.t("setup.backup.same_disk")))
    return True


ACTIONS: Actions = {"save": save}
