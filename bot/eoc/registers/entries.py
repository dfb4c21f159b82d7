"""Keeping a register: nothing is overwritten or deleted, and every change is logged."""

from typing import Any

from bot.eoc.centre import Centre
from bot.eoc.rights import DESK
from storage.cases import Case
from storage.entries import Change, Entry, Revision
from storage.kinds import LogKind
from storage.people import Person

_LOGGED_AS: dict[Change, LogKind] = {
    "corrected": "entry.corrected",
    "voided": "entry.voided",
    "restored": "entry.restored",
}


async def add(centre: Centre, author: Person, entry: Entry, about: str = "") -> None:
    """`about` names its subject in the log, so it must not name a resident."""
    await entry.add(centre.db)
    await _log(centre, "entry.added", author, entry, about)


async def correct(
    centre: Centre, editor: Person, entry: Entry, answers: dict[str, Any], about: str = ""
) -> None:
    await _keep_version(centre, "corrected", editor, entry, about)
    entry.answers = answers
    await entry.save(centre.db)


async def may_void(centre: Centre, person: Person, entry: Entry) -> bool:
    """Or restore it: its author, their unit and the desk."""
    author = await Person.get(centre.db, entry.author_id)
    colleague = author.unit is not None and author.unit == person.unit
    return person.id == author.id or colleague or DESK(person, centre.township)


async def set_voided(centre: Centre, editor: Person, entry: Entry, voided: bool, about: str = "") -> None:
    await _keep_version(centre, "voided" if voided else "restored", editor, entry, about)
    entry.voided = voided
    await entry.save(centre.db)


async def _keep_version(centre: Centre, change: Change, editor: Person, entry: Entry, about: str) -> None:
    await Revision(
        entry_id=entry.id, change=change, answers=entry.answers, editor_id=editor.id, made_at=centre.now
    ).add(centre.db)
    await _log(centre, _LOGGED_AS[change], editor, entry, about)


async def _log(centre: Centre, kind: LogKind, actor: Person, entry: Entry, about: str) -> None:
    case = await Case.find(centre.db, entry.case_id)
    title = " ".join(filter(None, ["" if case else about, centre.township.t(f"form.{entry.form}.title")]))
    await centre.log(
        kind,
        actor,
        case or entry,
        form=entry.form,
        entry_id=entry.id,
        serial=entry.serial,
        title=title,
    )
