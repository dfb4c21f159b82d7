"""Runs the real `eocbot` command in a process of its own."""

import json
import os
import sys
from pathlib import Path

from tests.support import warm

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "bot"]


def environment(data_dir, **settings):
    named = {f"EOCBOT_{name.upper()}": str(value) for name, value in settings.items()}
    return os.environ | {"PYTHONPATH": str(ROOT), "EOCBOT_DATA_DIR": str(data_dir)} | named


def eocbot(data_dir, *words, stdin="", fails=False, **settings):
    """Returns what it printed: its data, or with `fails` the one line that names the cause."""
    done = warm.run(words, environment(data_dir, **settings), stdin.encode())
    said = done.stderr.decode()
    assert bool(done.returncode) == fails, said
    if fails:
        assert len(said.splitlines()) == 1, said
    return said if fails else done.stdout.decode()


def exported(town):
    return json.loads(eocbot(town.folder.root, "export", "cases", "--format", "json"))
