"""Two settings of Python itself, without which work in a thread still holds up replies."""

import gc
import sys


def favour_replies() -> None:
    """Call it once everything is loaded."""
    # Each SQL statement lets go of the interpreter's lock, and would wait 5 ms to get it back from a thread.
    sys.setswitchinterval(0.0002)
    # A full collection stops every thread, and would spend 0.1 s on modules that are never freed.
    gc.collect()
    gc.freeze()
