"""A spreadsheet sent to the bot: a dry run first, and the import on one press.

The file is fetched for each of the two and never kept, since it may hold far more than we import.
"""

import asyncio
import secrets
from datetime import timedelta
from typing import Any

from pydantic import BaseModel

from bot import limits
from bot.channels.base import SendError, TooLarge
from bot.chat import Message, channel_of, clip, lines, press
from bot.eoc.imports import Outcome, every_importer
from bot.eoc.intake.situation import Awaited
from bot.eoc.rehearsed_imports import imported
from bot.eoc.rights import DESK
from bot.handlers.core.attachments import TOO_LARGE
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import button, deadline, job
from bot.handlers.intake.awaited import answers
from bot.problem import Problem
from bot.reading.tables.kinds import TableKinds, recognise
from bot.reading.tables.sheets import Sheet, read_sheets
from bot.reading.tables.table import find_table
from locales import Wording
from storage import facts
from storage.deadlines import Deadline

_OFFER_LASTS = timedelta(hours=1)  # after that, the dry run says too little about what would happen
_MOST_LINES, _LONGEST_LINE, _ROOM = 50, 160, 3200  # every chief's phone can be checked, in one message


class _Upload(BaseModel):
    sender: str
    reference: str
    name: str
    kind: str = ""  # once it is known
    confirmed: bool = False


async def _is_a_table(turn: Turn) -> bool:
    """Unless its caption is a report, which matters more."""
    update, media = turn.update, turn.update.media
    is_a_file = media and media.kind == "file" and update.private and DESK(turn.person, turn.township)
    return bool(is_a_file) and not turn.read(update.text).life_at_risk


@answers(Awaited.TABLE, _is_a_table)
async def table_sent(turn: Turn) -> bool:
    if media := turn.update.media:
        name = clip(media.name, 60) or turn.t("import.unnamed")
        await turn.later(
            "import", **_Upload(sender=turn.update.chat, reference=media.reference, name=name).model_dump()
        )
    return False


@button("import", DESK)
async def confirm(turn: Turn, offer: str) -> None:
    upload = await _take_offer(turn, offer)
    await turn.later("import", **upload.model_dump() | {"confirmed": True})
    await turn.redraw(turn.t("import.importing", file=upload.name))


@button("import_as", DESK)
async def choose_kind(turn: Turn, offer: str, kind: str) -> None:
    """The question stays open, since the preview may show that the answer was wrong."""
    if kind not in every_importer():
        raise Problem("chat.old_button")
    await turn.later("import", **(await _offered(turn, offer)).model_dump() | {"kind": kind})


@button("no_import", DESK)
async def cancel(turn: Turn, offer: str) -> None:
    upload = await _take_offer(turn, offer)
    await turn.redraw(turn.t("import.cancelled", file=upload.name))


@deadline("import_offer")
async def withdraw_offer(context: Context, due: Deadline) -> None:
    await facts.forget(context.db, due.subject)


async def _make_offer(turn: Turn, upload: _Upload) -> str:
    offer = secrets.token_hex(6)
    await facts.remember(turn.db, _offer_key(turn, offer), upload.model_dump_json())
    await Deadline.arm(turn.db, "import_offer", _offer_key(turn, offer), turn.now + _OFFER_LASTS)
    return offer


async def _offered(turn: Turn, offer: str) -> _Upload:
    if not (stored := await facts.recall(turn.db, _offer_key(turn, offer))):
        raise Problem("import.over")
    return _Upload.model_validate_json(stored)


async def _take_offer(turn: Turn, offer: str) -> _Upload:
    """Only its sender can, and only once."""
    upload = await _offered(turn, offer)
    await facts.forget(turn.db, _offer_key(turn, offer))
    return upload


def _offer_key(turn: Turn, offer: str) -> str:
    return f"import:{turn.update.sender}:{offer}"


async def _give_up(context: Context, error: Exception, **details: Any) -> None:
    upload = _Upload(**details)
    match error:
        case TooLarge():
            cause = TOO_LARGE
        case Problem():
            cause = error
        case _:
            cause = Problem("import.not_fetched" if isinstance(error, SendError) else "import.fault")
    turn = await context.turn_for(upload.sender)
    await turn.reply(Problem("import.failed", file=upload.name, cause=cause).worded(turn.t))


@job("import", failed=_give_up)
async def import_file(services: Services, **details: Any) -> None:
    upload = _Upload(**details)
    content = await services.channels[channel_of(upload.sender)].fetch(upload.reference, limits.FILE_BYTES)
    sheets = await asyncio.to_thread(read_sheets, content)
    if not upload.kind:
        guess = await asyncio.to_thread(_guess, sheets, upload.name, services.township.t)
        if not guess.is_sure:
            async with services.context() as context:
                await _ask_which(await context.turn_for(upload.sender), upload, guess)
            return
        upload.kind = guess.layouts[0].name
    importer = every_importer()[upload.kind]
    table = await asyncio.to_thread(find_table, sheets, importer.layout)
    work = imported(
        importer, table, services.folder, services.context, upload.sender, dry=not upload.confirmed
    )
    async with work as (context, outcome):
        turn = await context.turn_for(upload.sender)
        message = Message(
            title=turn.t(
                "import.title", kind=turn.t(f"import.kind.{importer.layout.name}"), file=upload.name
            ),
            text=lines(_verdict(turn.t, outcome, upload), *_details(turn.t, outcome)),
            drill=False,  # an import is for real, even during a drill
        )
        if outcome.changes_anything and not upload.confirmed:
            offer = await _make_offer(turn, upload)
            yes, no = turn.t("import.confirm"), turn.t("import.cancel")
            message.buttons = [[press(yes, "import", offer), press(no, "no_import", offer)]]
        await turn.reply(message)


def _guess(sheets: list[Sheet], file_name: str, t: Wording) -> TableKinds:
    if not any(sheet.rows for sheet in sheets):
        raise Problem("table.empty")
    importers = every_importer()
    guess = recognise(sheets, [importer.layout for importer in importers.values()], file_name)
    if not guess.layouts:
        raise Problem("import.unknown", kinds=t.join([t(f"import.kind.{name}") for name in importers]))
    return guess


async def _ask_which(turn: Turn, upload: _Upload, guess: TableKinds) -> None:
    t, kinds = turn.t, [layout.name for layout in guess.layouts]
    offer = await _make_offer(turn, upload.model_copy(update={"confirmed": False}))
    buttons = [[press(t(f"import.kind.{kind}"), "import_as", offer, kind)] for kind in kinds]
    message = Message(
        title=t("import.which", file=upload.name),
        text=lines(*(f"• {t(f'import.about.{kind}')}" for kind in kinds), t("import.only_these")),
        buttons=[*buttons, [press(t("import.neither"), "no_import", offer)]],
        drill=False,
    )
    await turn.reply(message)


def _verdict(t: Wording, outcome: Outcome, upload: _Upload) -> str:
    if outcome.problems:
        return t("import.refused", count=len(outcome.problems))
    if upload.confirmed:
        return t("import.done", totals=outcome.totals(t))
    if not outcome.changes_anything:
        return t("import.nothing_new", count=outcome.unchanged)
    caution = t("import.about.roster") if upload.kind == "roster" and outcome.added else ""
    return lines(t("import.would", totals=outcome.totals(t)), caution)


def _details(t: Wording, outcome: Outcome) -> list[str]:
    details = (outcome.how_read(t) if outcome.problems else []) + outcome.details(t)
    shown, room = [], _ROOM
    for line in details[:_MOST_LINES]:
        if (room := room - min(len(line), _LONGEST_LINE)) < 0:
            break
        shown.append(clip(line, _LONGEST_LINE))
    if len(details) > len(shown):
        shown.append(t("import.more", count=len(details) - len(shown)))
    return shown
