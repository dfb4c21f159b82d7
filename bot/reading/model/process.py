"""The model's own process: a line of JSON in for each text, and one out. It ends when its input does.

Apart from the bot, it can hang, crash or run out of memory and take nothing with it.
"""

import json
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from bot.reading.model import files


def main(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the bot, which then ends us
    if sys.platform != "win32":
        os.nice(5)  # replies come first
    with suppress(OSError):  # short of memory, Linux is to end this process and not the bot
        Path("/proc/self/oom_score_adj").write_text("1000")
    if names := files.damaged(folder):
        _say(problem="damaged", cause=", ".join(names))
        return
    from bot.reading.model.encoder import Encoder

    encoder = Encoder(folder)
    _say(ready=True)
    for line in sys.stdin.buffer:
        _say(chance=encoder.chance(json.loads(line)))


def _say(**answer: object) -> None:
    print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except Exception as error:  # only its name, since its words may hold somebody's text
        _say(problem="stopped", cause=type(error).__name__)
