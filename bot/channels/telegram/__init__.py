"""Telegram, through python-telegram-bot's `Bot` under our own polling loop."""

import sys

# The library imports httpx, which we do not use. That loads its own command line, with rich, click and
# pygments (4 MB), unless the import fails, as this makes it.
sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
