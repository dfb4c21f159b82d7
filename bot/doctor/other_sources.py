"""EMIC's feed and the transcription server, each only if it is set."""

import asyncio
from importlib.resources import files

from bot.doctor.finding import Finding, fault, ok, warning
from bot.handlers.emic.polling import download
from bot.handlers.speech.server import transcribe
from bot.problem import Problem
from bot.settings import Settings

_PATIENCE_SECONDS = 20  # as long as the running bot waits for the feed
# As Telegram and LINE record. A server may take WAV and neither of these.
_SAMPLES = {"Opus": "silence.ogg", "M4A": "silence.m4a"}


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
    for kind, name in _SAMPLES.items():
        silence = (files("bot.doctor") / "samples" / name).read_bytes()
        try:
            await transcribe(settings, silence, name, {}, _PATIENCE_SECONDS)
        except Problem as problem:
            return warning("speech.dead", kind=kind, cause=problem)
    return ok("speech.answers")
