"""What the bot still does when it cannot open its database: it listens, and hands everything to the desk."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack, suppress

from bot.channels.base import BadCredentials, Channel, NotStored
from bot.chat import Update
from bot.delivery.lifeline import Lifeline
from bot.settings import Settings
from bot.web.health import route
from bot.web.server import serving
from storage.failures import Failure


async def relay(
    settings: Settings, channels: Sequence[Channel], lifeline: Lifeline, failure: Failure, seconds: float
) -> None:
    """For so many seconds. Nothing is confirmed to a platform, which so keeps it for after the repair."""

    async def accept(updates: Sequence[Update]) -> None:
        lifeline.relay(list(updates))
        raise NotStored

    async def stalled() -> list[str]:
        return ["database"]

    async def listen(channel: Channel) -> None:
        with suppress(BadCredentials):
            await channel.listen(accept)

    async def keep_the_alarm_standing() -> None:
        while True:
            lifeline.note(failure)
            await asyncio.sleep(1)

    lifeline.channels = {channel.name: channel for channel in channels}
    routes = [route(stalled), *(each for channel in channels for each in channel.routes(accept))]
    async with AsyncExitStack() as stack:
        for channel in channels:
            stack.push_async_callback(channel.close)
        await stack.enter_async_context(serving(routes, settings.http_host, settings.http_port))
        stack.push_async_callback(lifeline.stop)
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds), asyncio.TaskGroup() as tasks:
                for work in (keep_the_alarm_standing(), lifeline.run(), *map(listen, channels)):
                    tasks.create_task(work)
