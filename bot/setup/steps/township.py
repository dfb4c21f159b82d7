"""Choose the township, or restore one on a spare."""

from bot.problem import Problem
from bot.setup.processes import command
from bot.setup.session import Note, Posted, Session
from bot.setup.steps import Actions, Values
from bot.township.atlas import townships
from bot.township.loading import write_settings
from storage.restore import holds_data


async def shown(session: Session) -> Values:
    return {"townships": sorted(townships()), "occupied": holds_data(session.folder)}


async def choose(session: Session, posted: Posted) -> bool:
    if holds_data(session.folder):
        raise Problem("setup.township.taken")
    write_settings(session.folder, posted["township"])
    return True


async def restore(session: Session, posted: Posted) -> bool:
    if not (source := posted["source"].strip('"')):  # Windows copies a path with its quotes
        raise Problem("setup.whole_path")
    if session.bot.state() != "stopped":
        raise Problem("setup.township.stop_first")
    if holds_data(session.folder) and not posted["replace"]:
        raise Problem("setup.township.confirm")
    session.folder.in_service.unlink(missing_ok=True)  # a restored bot takes over only when told to
    said = await command("restore", *(["--force"] if posted["replace"] else []), "--", source)
    session.notes.append(Note("ok", said, session.t("setup.township.restored")))
    return False


ACTIONS: Actions = {"choose": choose, "restore": restore}
