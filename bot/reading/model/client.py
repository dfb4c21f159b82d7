"""Starts the model's process when it is first needed, and asks it. Nothing here loads the model itself."""

import asyncio
import json
import logging
import os
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from bot.clock import Clock
from bot.problem import Problem
from bot.reading.model import files

log = logging.getLogger(__name__)
REST = timedelta(minutes=10)  # after a failure
_SECONDS_TO_START, _SECONDS_TO_ANSWER = 120, 30
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


class Model:
    def __init__(self, folder: Path, clock: Clock) -> None:
        self._folder, self._clock = folder, clock
        self._process: Process | None = None
        self._one_at_a_time = asyncio.Lock()
        self._failure: tuple[datetime, Problem] | None = None

    @property
    def is_on(self) -> bool:
        """It has been fetched, perhaps since the bot started, and has not just failed."""
        return not self._recent_failure() and files.is_fetched(self._folder)

    async def chance(self, text: str) -> float:
        """That the text tells of a life at risk. Raises a `Problem` if the model cannot say."""
        async with self._one_at_a_time:
            if problem := self._recent_failure():
                raise problem
            try:
                process = self._process or await self._start()
                return float((await _answer(process, json.dumps(text) + "\n", _SECONDS_TO_ANSWER))["chance"])
            except (
                BaseException
            ) as error:  # also when cancelled, or the next text would get this one's answer
                if isinstance(error, Problem):
                    log.warning("the model is off for now: %s", error.key)
                    self._failure = self._clock.steady(), error
                await self.aclose()
                raise

    async def warm_up(self) -> None:
        if self.is_on:
            with suppress(Problem):
                await self.chance("")
            self._failure = None  # the first message tries again, and then the duty officers are told

    async def aclose(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    def _recent_failure(self) -> Problem | None:
        return self._failure[1] if self._failure and self._clock.steady() < self._failure[0] + REST else None

    async def _start(self) -> Process:
        command = (sys.executable, "-P", "-m", "bot.reading.model.process", str(self._folder))
        ours = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
        environment = {name: value for name, value in os.environ.items() if not name.startswith("EOCBOT_")}
        try:
            self._process = await asyncio.create_subprocess_exec(
                *command,
                stdin=PIPE,
                stdout=PIPE,
                stderr=DEVNULL,
                env=environment | _ONE_THREAD | {"PYTHONPATH": ours},
            )
        except OSError as error:
            raise Problem("model.bad.stopped", cause=type(error).__name__) from None
        await _answer(self._process, "", _SECONDS_TO_START)
        return self._process


async def _answer(process: Process, question: str, seconds: float) -> dict[str, Any]:
    assert process.stdin and process.stdout  # noqa: PT018
    try:
        async with asyncio.timeout(seconds):
            if question:
                process.stdin.write(question.encode())
            answer: dict[str, Any] = json.loads(await process.stdout.readline())
    except TimeoutError:
        raise Problem("model.bad.slow", seconds=seconds) from None
    except (OSError, ValueError):
        raise Problem("model.bad.ended") from None
    if problem := answer.get("problem"):
        raise Problem(f"model.bad.{problem}", cause=answer["cause"])
    return answer
