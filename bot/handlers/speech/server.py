"""One request to the transcription server, by OpenAI's API, which self-hosted servers also speak."""

import json
from pathlib import PurePath
from typing import Any

import aiohttp

from bot import network
from bot.chat import clip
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
    key = settings.speech_key.get_secret_value().strip() if settings.speech_key else ""
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    try:
        async with (
            network.session(url, timeout=aiohttp.ClientTimeout(total=seconds)) as session,
            session.post(url, data=form, headers=headers, allow_redirects=False) as response,
        ):
            return await _text_of(response, key)
    except (aiohttp.ClientError, TimeoutError, ValueError) as error:
        raise Unavailable("speech.bad.unreachable", cause=network.cause_of(error)) from None


async def _text_of(response: aiohttp.ClientResponse, key: str) -> str:
    status, answer = response.status, await _json(response)
    if status in (401, 403):  # its words may repeat part of the key
        raise Problem("speech.bad.key", status=status)
    if status == 200 and isinstance(text := answer.get("text"), str):
        return _one_line(text)
    cause = "answer" if status == 200 else "model" if status in (404, 422) else "status"
    kind = Unavailable if status == 429 or status >= 500 else Problem
    problem = kind(f"speech.bad.{cause}", status=status)
    # whisper.cpp gives its error with status 200. OpenAI's is an object, and speaches' is `detail`.
    said = answer.get("error") or answer.get("detail")
    if isinstance(said := said.get("message") if isinstance(said, dict) else said, str):
        words = clip(_one_line(said.replace(key, "…") if key else said), 120)
        raise kind("speech.bad.said", cause=problem, words=words)
    raise problem


async def _json(response: aiohttp.ClientResponse) -> dict[str, Any]:
    """Empty if the answer is anything but a JSON object of a sane size."""
    body = bytearray()
    async for chunk in response.content.iter_chunked(2**16):
        body += chunk
        if len(body) > _LARGEST_ANSWER:
            return {}
    try:
        answer = json.loads(body.decode("utf-8-sig", "replace"))  # noise can end in half a character
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _one_line(text: str) -> str:
    return " ".join(text.encode(errors="ignore").decode().replace("\0", "").split())
