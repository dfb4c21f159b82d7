"""`eocbot run` with Telegram's allowances lifted, so that its own speed shows."""

from bot.channels.telegram.channel import TelegramChannel
from bot.service import run_until_stopped, serve
from bot.settings import load_settings

if __name__ == "__main__":
    TelegramChannel.overall_pace = None
    TelegramChannel.pace = lambda self, chat: None
    run_until_stopped(serve(load_settings()))
