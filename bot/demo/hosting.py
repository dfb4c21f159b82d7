"""Serves the practice room on this computer alone, afresh each time that someone starts over."""

import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable

from aiohttp import web

from bot import limits
from bot.demo.acts import Acts
from bot.demo.guard import guarded
from bot.demo.page import RoomPage
from bot.demo.room import Room
from bot.web.server import serving
from locales import Language

HOST = "127.0.0.1"
USUAL_PORT = 8119


async def host(township: str, language: Language, port: int | None, ready: Callable[[str], None]) -> None:
    """Runs until cancelled. `ready` is given the address, once, when it first answers."""
    port = port or _free_port(USUAL_PORT if port is None else 0)
    address, first = f"http://{HOST}:{port}", True
    while True:
        async with (
            Room.open(township, language, address) as room,
            serving(routes(room), HOST, port, largest_body=limits.FILE_BYTES + 1),
        ):
            if first:
                ready(address)
            first = False
            await room.run()


def routes(room: Room) -> list[web.AbstractRouteDef]:
    return guarded([*room.app.routes(), *RoomPage(room).routes(), *Acts(room).routes()])


def open_browser(address: str) -> None:
    """In a process of its own, so that a browser can neither hold us up nor write to our output."""
    surroundings = {name: value for name, value in os.environ.items() if name != "TERM"}  # or lynx would do

    def launch() -> None:
        subprocess.run(
            [sys.executable, "-m", "webbrowser", "-t", address],
            env=surroundings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl+C is for us, not for their other tabs
        )

    threading.Thread(target=launch, daemon=True).start()


def _free_port(wanted: int) -> int:
    """Chosen before the server starts, because the bot must know its own address."""
    try:
        probe = socket.create_server((HOST, wanted))
    except OSError:
        probe = socket.create_server((HOST, 0))
    with probe:
        return int(probe.getsockname()[1])
