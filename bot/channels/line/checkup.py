"""What `eocbot doctor` wants to know of LINE. Nothing is sent, so nothing is paid."""

from contextlib import aclosing
from dataclasses import dataclass

from bot.channels.base import Quota
from bot.channels.line.api import Api
from bot.channels.line.errors import NotFound
from bot.channels.line.rich_menu import NAME


@dataclass(frozen=True)
class Findings:
    name: str
    basic_id: str
    webhook: str  # empty when the console has none
    webhook_active: bool
    quota: Quota | None  # none when it is unlimited
    has_menu: bool


async def examine(token: str, api_url: str | None) -> Findings:
    """Raises `BadCredentials` for a wrong token, and another `SendError` if LINE cannot be reached."""
    async with aclosing(Api(token, api_url)) as api:
        name, basic_id = await api.identity()
        try:
            webhook, active = await api.webhook()
        except NotFound:
            webhook, active = "", False
        used, limit = await api.usage()
        quota = None if limit is None else Quota(used, limit)
        return Findings(name, basic_id, webhook, active, quota, has_menu=bool(await api.menus(NAME)))
