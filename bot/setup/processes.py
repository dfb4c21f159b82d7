"""The other processes that set-up needs: a command now and then, and the bot itself."""

import asyncio
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from collections import deque
from contextlib import suppress
from typing import Literal

from bot.problem import Problem
from bot.running import control
from bot.setup import env_file
from storage.folder import DataFolder, write_private

State = Literal["stopped", "starting", "outdated", "running"]
_EOCBOT = (sys.executable, "-P", "-m", "bot")


async def command(*words: str) -> str:
    """Returns what `eocbot` said. If it fails, that is the problem."""
    if any("\0" in word for word in words):
        raise Problem("setup.whole_path")
    process = await asyncio.create_subprocess_exec(
        *_EOCBOT, *words, stdin=DEVNULL, stdout=DEVNULL, stderr=PIPE
    )
    try:
        said = _plain((await process.communicate())[1])
    except asyncio.CancelledError:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()
        raise
    if process.returncode:
        raise Problem("setup.said", text=said)
    return said


def _plain(said: bytes) -> str:
    return "\n".join(line.removeprefix("eocbot: ") for line in said.decode(errors="replace").splitlines())


class Bot:
    """The folder's bot, whoever started it. Unless `supervised`, set-up runs one if there is none."""

    def __init__(self, folder: DataFolder, *, supervised: bool) -> None:
        self._folder, self.supervised = folder, supervised
        self._process: Process | None = None
        self._relaying: asyncio.Task[None] | None = None
        self._last_line: deque[bytes] = deque(maxlen=1)

    @property
    def is_ours(self) -> bool:
        return bool(self._process and self._process.returncode is None)

    @property
    def failure(self) -> str:
        """Why the one that set-up started has ended."""
        return _plain(b"".join(self._last_line)) if self._process and self._process.returncode else ""

    def state(self) -> State:
        if not control.is_running(self._folder):
            expected = self.is_ours or (self.supervised and self._folder.in_service.exists())
            return "starting" if expected else "stopped"
        if not (started := control.started_at(self._folder)):
            return "starting"
        changes = [file.stat().st_mtime for file in (self._folder.settings, env_file.FILE) if file.exists()]
        return "outdated" if max(changes, default=0) > started else "running"

    async def start(self) -> None:
        """Or restart."""
        write_private(self._folder.in_service, b"")
        if control.is_running(self._folder):
            control.ask(self._folder, "restart")
        elif not (self.supervised or self.is_ours):
            self._process = await asyncio.create_subprocess_exec(*_EOCBOT, "run", stdin=DEVNULL, stderr=PIPE)
            self._relaying = asyncio.create_task(self._relay(self._process))

    async def stop(self) -> None:
        self._folder.in_service.unlink(missing_ok=True)
        await control.stop(self._folder)
        await self.aclose()

    async def aclose(self) -> None:
        """Ends only a bot that set-up started."""
        if self._process and self._relaying:
            with suppress(ProcessLookupError):
                self._process.terminate()
            await self._relaying
        self._process = None

    async def _relay(self, process: Process) -> None:
        """Its log goes on to ours. It is read in blocks, as a line may be of any length."""
        while process.stderr and (block := await process.stderr.read(2**16)):
            self._last_line.extend(block.splitlines())
            with suppress(OSError):
                print(block.decode(errors="replace"), end="", file=sys.stderr, flush=True)
        await process.wait()
