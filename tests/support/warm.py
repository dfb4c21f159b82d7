"""A Python that has loaded what every `eocbot` command loads, and forks a fresh process for each run.

Loading is most of a short command's time. Of our own code it holds only what every start imports, so a
subcommand that forgets an import still fails.
"""

import atexit
import gc
import importlib
import json
import os
import pkgutil
import runpy
import signal
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

LIBRARIES = ("rich.table", "aiohttp.web")
READ_AT_START = ("PYTHON", "LANG", "LC_", "TZ", "SSL_")  # variables that a running Python no longer heeds
STREAMS = ("stdin", "stdout", "stderr")
_turn = threading.Lock()


def run(words, env, stdin=b"", timeout=180):
    """As `subprocess.run` of `python -m bot`, which it falls back on when busy or where nothing forks."""
    words = [*map(str, words)]
    command = [sys.executable, "-m", "bot", *words]
    if sys.platform != "linux" or not _turn.acquire(blocking=False):
        return subprocess.run(command, env=env, input=stdin, capture_output=True, timeout=timeout)
    try:
        with TemporaryDirectory() as scratch:
            given, *printed = files = [Path(scratch, name) for name in STREAMS]
            given.write_bytes(stdin)
            server = _server(frozenset(item for item in env.items() if item[0].startswith(READ_AT_START)))
            order = [words, env, str(Path.cwd()), [*map(str, files)], timeout]
            print(json.dumps(order), file=server.stdin, flush=True)
            if (status := int(server.stdout.readline())) == -signal.SIGALRM:
                raise subprocess.TimeoutExpired(command, timeout)
            return subprocess.CompletedProcess(command, status, *(file.read_bytes() for file in printed))
    finally:
        _turn.release()


@cache
def _server(variables):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(READ_AT_START)}
    server = subprocess.Popen(
        [sys.executable, "-m", __name__],
        env=kept | dict(variables),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    atexit.register(server.communicate)  # it ends with its input
    return server


def _serve():
    commands = pkgutil.iter_modules(importlib.import_module("bot.cli").__path__, "bot.cli.")
    for name in (*LIBRARIES, *(command.name for command in commands)):
        importlib.import_module(name)
    for name in [name for name in sys.modules if name.startswith("bot.cli")]:
        del sys.modules[name]  # they take their language from the data folder, so each run loads them anew
    del sys.modules["bot"].cli
    gc.freeze()
    for line in sys.stdin:
        if not (child := os.fork()):
            _become_the_command(*json.loads(line))
            return
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _become_the_command(words, env, folder, files, timeout):
    signal.alarm(timeout)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(folder)
    for number, file in enumerate(files):
        with Path(file).open("wb" if number else "rb") as opened:
            os.dup2(opened.fileno(), number)
    sys.stdin = open(0, encoding=sys.stdin.encoding, closefd=False)  # noqa: SIM115 (the old one has been read)
    sys.path[0], sys.argv[1:] = folder, words
    runpy.run_module("bot", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _serve()
