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
from bot.eoc.imports import Importer, Outcome, every_importer
from bot.eoc.rehearsed_imports import imported
from bot.eoc.rights import DESK
from bot.handlers.core.attachments import TOO_LARGE
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import button, deadline, job, on_message
from bot.problem import Problem
from bot.reading.tables.sheets import read_sheets
from bot.reading.tables.table import Table, find_table, recognise
from locales import Wording
from storage import facts
from storage.deadlines import Deadline

_OFFER_LASTS = timedelta(hours=1)  # after that, the dry run says too little about what would happen
_MOST_LINES, _LONGEST_LINE, _ROOM = 50, 160, 3200  # every chief's phone can be checked, in one message


class _Upload(BaseModel):
    sender: str
    reference: str
    name: str
    confirmed: bool = False


@on_message
async def table_sent(turn: Turn) -> bool:
    update, media = turn.update, turn.update.media
    if not (media and media.kind == "file" and update.private and DESK(turn.person, turn.township)):
        return False
    if turn.read(update.text).life_at_risk:
        return False  # its caption is a report, which matters more
    if not update.edited:
        name = clip(media.name, 60) or turn.t("import.unnamed")
        await turn.later(
            "import", **_Upload(sender=update.chat, reference=media.reference, name=name).model_dump()
        )
    return True


@button("import", DESK)
async def confirm(turn: Turn, offer: str) -> None:
    upload = await _take_offer(turn, offer)
    await turn.later("import", **upload.model_dump() | {"confirmed": True})
    await turn.redraw(turn.t("import.importing", file=upload.name))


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


async def _take_offer(turn: Turn, offer: str) -> _Upload:
    """Only its sender can, and only once."""
    if not (stored := await facts.recall(turn.db, _offer_key(turn, offer))):
        raise Problem("import.over")
    await facts.forget(turn.db, _offer_key(turn, offer))
    return _Upload.model_validate_json(stored)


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
    importer, table = await asyncio.to_thread(_read, content, services.township.t)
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


def _read(content: bytes, t: Wording) -> tuple[Importer, Table]:
    sheets, importers = read_sheets(content), every_importer()
    if not (layout := recognise(sheets, [importer.layout for importer in importers.values()])):
        raise Problem("import.unknown", kinds=t.join([t(f"import.kind.{name}") for name in importers]))
    return importers[layout.name], find_table(sheets, layout)


def _verdict(t: Wording, outcome: Outcome, upload: _Upload) -> str:
    if outcome.problems:
        return t("import.refused", count=len(outcome.problems))
    if upload.confirmed:
        return t("import.done", totals=outcome.totals(t))
    if not outcome.changes_anything:
        return t("import.nothing_new", count=outcome.unchanged)
    return t("import.would", totals=outcome.totals(t))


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
