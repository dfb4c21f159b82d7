"""What the office's tests share."""

import asyncio
import os
import subprocess

import pytest

from tests.support.command import COMMAND, environment

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")


def contents(root):
    """Every file under a folder, to show that it was left untouched."""
    return {
        path.relative_to(root): path.read_bytes()
        for path in root.rglob("*")
        if path.is_file() and path.suffix != ".lock"
    }


async def command(data_dir, *words, **settings):
    """Runs `eocbot` while the town's servers go on answering. Returns the ended process."""
    return await asyncio.to_thread(
        subprocess.run,
        [*COMMAND, *map(str, words)],
        env=environment(data_dir, **settings),
        capture_output=True,
        encoding="utf-8",
        timeout=180,
    )
