"""Has each stored voice message transcribed. The recording goes its own way, and never waits for this."""

import asyncio
import re
from datetime import timedelta
from pathlib import PurePath

from bot import limits
from bot.channels.base import Down
from bot.chat import Message, shortened
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import job
from bot.handlers.intake import rewriting
from bot.handlers.speech import server
from bot.problem import Problem
from bot.township.township import Township
from storage import rate_limits
from storage.attachments import Attachment
from storage.outbox import Priority

_PATIENCE_SECONDS = 120
_WORTH_TRYING = timedelta(minutes=5)  # by then a person has listened
_BETWEEN_WARNINGS = timedelta(hours=6)
_BRACKETED = re.compile(r"[(（\[【][^()（）\[\]【】]{0,40}[)）\]】]|\*[^*]{0,40}\*|♪[^♪]{0,40}♪")


async def _failed(context: Context, error: Exception, attachment_id: int) -> None:
    if await rate_limits.allows(context.db, "speech_failed", "", context.now, 1, _BETWEEN_WARNINGS):
        cause = error.worded(context.t) if isinstance(error, Problem) else type(error).__name__
        message = Message(text=context.t("speech.down", cause=cause), drill=False)
        await context.tell(await staffing.duty_officers(context), message, Priority.REMINDER)


@job("transcribe", failed=_failed)
async def transcribe(services: Services, attachment_id: int) -> None:
    async with services.context() as context:
        recording = await Attachment.get(context.db, attachment_id)
    if not (services.settings.speech_url and recording.file) or recording.transcribed:
        return
    hints, name = _hints(services.township), "voice" + PurePath(recording.file).suffix
    try:
        audio = await asyncio.to_thread((services.folder.photos / recording.file).read_bytes)
        words = await server.transcribe(services.settings, audio, name, hints, _PATIENCE_SECONDS)
    except FileNotFoundError:  # it was taken back
        return
    except server.Unavailable as problem:
        if services.clock.now() - recording.received_at < _WORTH_TRYING:
            raise Down(problem.key) from None
        raise
    words = _speech_in(words, hints.get("prompt", ""))
    async with services.context() as context:
        recording = await Attachment.get(context.db, attachment_id)
        if recording.state == "stored" and not recording.transcribed and words:
            recording.transcribed = True
            await recording.save(context.db)
            await rewriting.transcribed(context, recording, shortened(words, limits.TEXT_CHARACTERS))


def _hints(township: Township) -> dict[str, str]:
    """The prompt brings traditional characters and the villages' spelling. It tells of no incident."""
    if township.config.language != "zh-TW":
        return {}
    villages = township.t.join(list(township.area.village_names)[:20])
    return {
        "language": "zh",
        "prompt": township.t("speech.prompt", township=township.name, villages=villages),
    }


def _speech_in(transcript: str, prompt: str) -> str:
    """Given wind or silence, a model names the sound in brackets, or repeats pieces of its prompt."""
    words = _BRACKETED.sub(lambda found: found[0] if re.search(r"\d", found[0]) else " ", transcript)
    words = " ".join(words.replace("\ufffd", "").split())
    pieces, outside = re.findall(r"[^\W_]+", words), _BRACKETED.sub("", words)
    # One short piece may well be the name of their village.
    repeats_it = (len(pieces) > 1 or len(words) > 8) and all(piece in prompt for piece in pieces)
    return words if any(map(str.isalnum, outside)) and not repeats_it else ""
