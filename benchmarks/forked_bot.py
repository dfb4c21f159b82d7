"""`eocbot run` for a fork server: imported once, so that each start after a kill costs almost nothing.

Telegram's allowances are lifted, or the group's 20 messages a minute would set the pace.
"""

import os
import sys

import bot.channels.line.channel
import bot.channels.line.drawing  # noqa: F401
from bot.channels.telegram.channel import TelegramChannel
from bot.handlers.wiring import every_route
from bot.service import run_until_stopped, serve
from bot.settings import Settings
from bot.township.atlas import area_of

TOWNSHIP = "彰化縣北斗鎮"
every_route()
area_of(TOWNSHIP).village_at(0, 0)


def run(settings, log):
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND), sys.stderr.fileno())
    TelegramChannel.overall_pace = None
    TelegramChannel.pace = lambda self, chat: None
    run_until_stopped(serve(Settings(_env_file=None, **settings)))
