"""Importing a register that is kept from year to year. A file replaces what earlier files put there."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome
from bot.eoc.registers.names import spelling
from bot.eoc.rights import DESK_ROLES
from bot.problem import Problem
from bot.reading.tables.table import Row
from storage.entries import Entry, Revision
from storage.people import Person

IMPORTED = "imported"  # an answer, which entries made in the chat lack


class ImportedLine(NamedTuple):
    subject: str
    answers: dict[str, Any]  # with a `name`


def texts_in(row: Row, keys: Iterable[str], longest: int) -> dict[str, Any]:
    """The cells that are not empty. Where several columns fit a key, such as 手機 and 電話, all of them."""
    texts = {key: " ".join(" ".join(dict.fromkeys(row.cells.get(key, []))).split()) for key in keys}
    if any(len(text) > longest for text in texts.values()):
        raise Problem("flow.too_long", most=longest)
    if not texts["name"]:
        raise Problem("standing_list.no_name")
    return {key: text for key, text in texts.items() if text}


async def replace_with(
    centre: Centre,
    actor: Person | None,
    form: str,
    listed: list[ImportedLine],
    outcome: Outcome,
    *,
    told_apart_by: str,
    in_use: Callable[[Entry], bool] = lambda _: False,
) -> None:
    """Only under the subjects that the file has. What was added in the chat, or is `in_use`, stays."""
    author, subjects = actor or await _head_of_the_desk(centre), {each.subject for each in listed}
    unmatched: dict[tuple[str, str], list[Entry]] = {}
    for entry in await Entry.about(centre.db, form, subjects):
        unmatched.setdefault(_key(entry.subject, entry.answers), []).append(entry)
    exact = [_take(unmatched, each, told_apart_by) for each in listed]
    for each, found in zip(listed, exact, strict=True):
        answers = each.answers | {IMPORTED: True}
        if not (known := found or _take(unmatched, each)):
            await Entry(
                form=form,
                subject=each.subject,
                event_id=None,
                answers=answers,
                author_id=author.id,
                made_at=centre.now,
            ).add(centre.db)
            outcome.added.append(_label(each.subject, answers))
            continue
        if known.answers == answers:
            outcome.unchanged += 1
        else:
            await _keep_version(centre, author, known, voiding=False)
            outcome.changed.append(_label(each.subject, answers))
        known.answers, known.made_at = answers, centre.now  # `purge` goes by when it was last confirmed
        await known.save(centre.db)
    for entry in (each for namesakes in unmatched.values() for each in namesakes):
        if entry.answers.get(IMPORTED) and not in_use(entry):
            await _keep_version(centre, author, entry, voiding=True)
            entry.voided = True
            await entry.save(centre.db)
            outcome.removed += [_label(entry.subject, entry.answers)] if "name" in entry.answers else []
    if outcome.changes_anything:
        title = centre.township.t(f"form.{form}.title")
        await centre.log("register.imported", actor, title=title, totals=outcome.totals(centre.township.t))


def _key(subject: str, answers: dict[str, Any]) -> tuple[str, str]:
    return subject, spelling(answers.get("name", ""))


def _take(
    unmatched: dict[tuple[str, str], list[Entry]], listed: ImportedLine, same: str = ""
) -> Entry | None:
    namesakes = unmatched.get(_key(*listed), [])
    for entry in namesakes:
        if entry.answers.get(same) == listed.answers.get(same):
            namesakes.remove(entry)
            return entry
    return None


def _label(subject: str, answers: dict[str, Any]) -> str:
    return f"{subject} {answers['name']}".strip()


async def _keep_version(centre: Centre, editor: Person, entry: Entry, *, voiding: bool) -> None:
    await Revision(
        entry_id=entry.id,
        change="voided" if voiding else "corrected",
        answers=entry.answers,
        editor_id=editor.id,
        made_at=centre.now,
    ).add(centre.db)


async def _head_of_the_desk(centre: Centre) -> Person:
    """Every entry has an author, and the command line is nobody."""
    if desk := await Person.with_roles(centre.db, DESK_ROLES):
        return min(desk, key=lambda person: DESK_ROLES.index(person.role))
    raise Problem("standing_list.no_desk")
