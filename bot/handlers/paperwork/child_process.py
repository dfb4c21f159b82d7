"""Prints forms in a child process, which shares no GIL with the bot and frees its memory when done."""

import asyncio
import pickle
import sys
from pathlib import Path

import bot
from bot.handlers.paperwork.printing import Order, fulfil
from bot.paperwork.writers import Format
from bot.problem import Problem

_LONGEST_SECONDS = 30 * 60


async def fulfil_in_child(order: Order, formats: list[Format], folder: Path) -> list[Path]:
    """Raises what `fulfil` would. Both ends of the pipes are ours, so pickles are safe."""
    child = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", __name__),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        cwd=Path(bot.__file__).parents[1],  # so that it runs this very copy of the code
    )
    try:
        async with asyncio.timeout(_LONGEST_SECONDS):
            answer, _ = await child.communicate(pickle.dumps((order, formats, folder)))
    finally:
        if child.returncode is None:
            child.kill()
            await child.wait()
    if child.returncode:
        raise RuntimeError(f"the process that makes forms ended with {child.returncode}")
    files, problem = pickle.loads(answer)
    if problem:
        raise Problem(problem[0], **problem[1])
    return list(files)


def _main() -> None:
    try:
        answer: object = fulfil(*pickle.load(sys.stdin.buffer)), None
    except Problem as problem:
        answer = [], (problem.key, problem.values)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _main()
