"""EMIC's feed and the transcription server, each only if it is set."""

import asyncio
import io
import wave

from bot.doctor.finding import Finding, fault, ok, warning
from bot.handlers.emic.polling import download
from bot.handlers.speech.server import transcribe
from bot.problem import Problem
from bot.settings import Settings

_PATIENCE_SECONDS = 20  # as long as the running bot waits for the feed


async def check(settings: Settings) -> list[Finding]:
    found = await asyncio.gather(_emic_feed(settings), _speech(settings))
    return [finding for finding in found if finding]


async def _emic_feed(settings: Settings) -> Finding | None:
    if not settings.emic_feed_url:
        return None
    try:
        return ok("emic.read", count=len(await download(settings.emic_feed_url)))
    except Problem as problem:
        return fault("emic.dead", cause=problem)


async def _speech(settings: Settings) -> Finding | None:
    """Only a warning, since a person still gets every recording."""
    if not settings.speech_url:
        return None
    try:
        await transcribe(settings, _silence(), "silence.wav", {}, _PATIENCE_SECONDS)
    except Problem as problem:
        return warning("speech.dead", cause=problem)
    return ok("speech.answers")


def _silence() -> bytes:
    """One second of it."""
    with wave.open(content := io.BytesIO(), "wb") as sound:
        sound.setparams((1, 2, 16000, 0, "NONE", ""))
        sound.writeframes(bytes(32000))
    return content.getvalue()
