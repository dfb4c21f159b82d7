"""What the office's tests share."""

import asyncio
import os

import pytest

from tests.support import warm
from tests.support.command import environment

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
    done = await asyncio.to_thread(warm.run, words, environment(data_dir, **settings))
    done.stdout, done.stderr = (said.decode().replace("\r\n", "\n") for said in (done.stdout, done.stderr))
    return done
