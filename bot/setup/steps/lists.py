"""The roster, door plates and shelters, each previewed by its command before a yes; and the model."""

import asyncio
import re
import secrets
import shutil
from pathlib import PurePath

from bot.problem import Problem
from bot.reading.model.files import is_fetched
from bot.setup.processes import command
from bot.setup.session import Note, Posted, Session, Upload
from bot.setup.steps import Actions, Values
from storage.folder import open_private
from storage.people import Person
from storage.shelters import Shelter

KINDS = ("roster", "places", "shelters")  # as their commands are named


async def shown(session: Session) -> Values:
    async with session.centre() as centre:
        counts = {
            "roster": len(await Person.roster(centre.db)),
            "shelters": len(await Shelter.in_use(centre.db)),
        }
    fetching = session.fetching
    return {
        "kinds": KINDS,
        "counts": counts,
        "upload": session.upload,
        "has_model": is_fetched(session.folder.model),
        "fetching": fetching and not fetching.done(),
        "fetched": [fetching.result()] if fetching and fetching.done() else [],
    }


async def preview(session: Session, posted: Posted) -> bool:
    await discard(session, posted)
    if not (file := posted.file) or (kind := posted["kind"]) not in KINDS:
        raise Problem("setup.lists.no_file")
    ending = re.sub(r"[^.A-Za-z0-9]", "", PurePath(file.filename).suffix)[:10]
    path = session.scratch / (secrets.token_hex(8) + ending)
    with open_private(path) as copy:
        await asyncio.to_thread(shutil.copyfileobj, file.file, copy)
    try:
        session.upload = Upload(
            kind, path, file.filename, await command(kind, "import", "--dry-run", str(path))
        )
    except Problem:
        path.unlink()
        raise
    return False


async def accept(session: Session, posted: Posted) -> bool:
    if not (upload := session.upload) or posted["upload"] != upload.path.name:  # another tab's preview
        raise Problem("setup.outdated_page")
    said = await command(upload.kind, "import", str(upload.path))
    session.notes.append(Note("ok", said.rpartition("\n")[2]))  # the totals
    return await discard(session, posted)


async def discard(session: Session, _: Posted) -> bool:
    if session.upload:
        session.upload.path.unlink(missing_ok=True)
    session.upload = None
    return False


async def fetch_model(session: Session, posted: Posted) -> bool:
    """It may take many minutes, so the other steps go on meanwhile."""
    source = posted["source"].strip('"')

    async def fetch() -> Note:
        try:
            return Note("ok", await command("model", "fetch", *([f"--from={source}"] if source else [])))
        except Problem as problem:
            return Note("fault", problem.worded(session.t))

    if not session.fetching or session.fetching.done():
        session.fetching = asyncio.create_task(fetch())
    return False


ACTIONS: Actions = {"fetch_model": fetch_model, "preview": preview, "accept": accept, "discard": discard}
