"""One request to the transcription server, by OpenAI's API, which self-hosted servers also speak."""

import json
from pathlib import PurePath

import aiohttp

from bot import network
from bot.problem import Problem
from bot.settings import Settings

_USUAL_MODEL = "whisper-1"  # some servers refuse a request that names none
_LARGEST_ANSWER = 2**20
_TYPES = {".ogg": "audio/ogg", ".m4a": "audio/mp4", ".wav": "audio/wav"}


class Unavailable(Problem):
    """It may answer a little later."""


async def transcribe(
    settings: Settings, audio: bytes, name: str, hints: dict[str, str], seconds: float
) -> str:
    """`hints` are `language` and `prompt`. It follows no redirect: recordings go to that server alone."""
    url = f"{(settings.speech_url or '').removesuffix('/v1')}/v1/audio/transcriptions"
    form = aiohttp.FormData({"model": settings.speech_model or _USUAL_MODEL, **hints})
    form.add_field("file", audio, filename=name, content_type=_TYPES.get(PurePath(name).suffix))
    key = settings.speech_key
    headers = {"Authorization": f"Bearer {key.get_secret_value().strip()}"} if key else {}
    try:
        async with (
            network.session(url, timeout=aiohttp.ClientTimeout(total=seconds)) as session,
            session.post(url, data=form, headers=headers, allow_redirects=False) as response,
        ):
            return await _text_of(response)
    except (aiohttp.ClientError, TimeoutError, ValueError) as error:
        raise Unavailable("speech.bad.unreachable", cause=network.cause_of(error)) from None


async def _text_of(response: aiohttp.ClientResponse) -> str:
    status = response.status
    if status != 200:
        cause = "key" if status in (401, 403) else "model" if status in (404, 422) else "status"
        raise (Unavailable if status == 429 or status >= 500 else Problem)(
            f"speech.bad.{cause}", status=status
        )
    body = bytearray()
    async for chunk in response.content.iter_chunked(2**16):
        body += chunk
        if len(body) > _LARGEST_ANSWER:
            raise Problem("speech.bad.answer")
    try:
        text = json.loads(body)["text"]
        return " ".join(text.encode(errors="ignore").decode().replace("\0", "").split())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Problem("speech.bad.answer") from None
