"""`eocbot run` whose clock moves on an hour at each SIGUSR1, with Telegram's allowances lifted."""

import signal
from datetime import timedelta

from bot import service
from bot.channels.telegram.channel import TelegramChannel
from bot.cli import main
from bot.clock import Clock

if __name__ == "__main__":
    clock = Clock()
    service.Clock = lambda: clock
    signal.signal(signal.SIGUSR1, lambda *_: clock.advance(timedelta(hours=1)))
    TelegramChannel.overall_pace = None
    TelegramChannel.pace = lambda self, chat: None
    main()
