"""Builds the SMS channel from the settings, for the bot, `doctor` and the practice room."""

from collections.abc import Sequence
from pathlib import Path

from bot.channels.sms.channel import SmsChannel
from bot.channels.sms.daily_cap import DailyCap
from bot.channels.sms.mitake import Mitake, MitakeAccount
from bot.channels.sms.modem import Modem
from bot.channels.sms.transport import SmsTransport
from bot.clock import Clock
from bot.settings import Settings
from bot.township.township import Township


def configured_sms(settings: Settings, township: Township, clock: Clock) -> list[SmsChannel]:
    """One channel, or none. The modem goes first, since it needs no internet and people can answer it."""
    transports: list[SmsTransport] = (
        [Modem(settings.sms_spool.expanduser(), clock)] if settings.sms_spool else []
    )
    if account := mitake_account(settings):
        transports.append(Mitake(account, clock, long_texts=township.config.sms.mitake_long_texts))
    return [sms_channel(transports, settings.folder.root, township, clock)] if transports else []


def sms_channel(
    transports: Sequence[SmsTransport], folder: Path, township: Township, clock: Clock
) -> SmsChannel:
    t = township.t
    name = township.config.sms.sender or t("sms.office", town=township.area.town)
    return SmsChannel(transports, daily_cap(folder, township, clock), t("sms.sender", name=name), clock)


def daily_cap(folder: Path, township: Township, clock: Clock) -> DailyCap:
    return DailyCap(township.config.sms.most_a_day, folder, clock, township.config.timezone)


def mitake_account(settings: Settings) -> MitakeAccount | None:
    url, username, password = settings.mitake_url, settings.mitake_username, settings.mitake_password
    return (
        MitakeAccount(url, username, password.get_secret_value()) if url and username and password else None
    )
