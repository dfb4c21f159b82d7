"""What can be set on a LINE official account through its API: the menu, and the webhook's address."""

from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager

from bot.channels.base import BadCredentials, SendError
from bot.channels.line import rich_menu, webhook
from bot.channels.line.api import Api
from bot.chat import Button
from bot.problem import Problem
from bot.service import line_credentials
from bot.settings import Settings
from locales import Wording


def menu(t: Wording) -> list[Button]:
    return [
        Button(label=t("command.report.label")),
        Button(label=t("flow.send_location"), asks="location"),
        Button(label=t("command.cases.label")),
        Button(label=t("command.menu.label")),
    ]


async def install_menu(settings: Settings, t: Wording) -> None:
    async with _api(settings, "cli.line.failed") as api:
        await rich_menu.install(api, menu(t), t("cli.line.bar"))


async def point_webhook_here(settings: Settings) -> None:
    async with _api(settings, "setup.line.not_pointed") as api:
        await api.set_webhook(f"{settings.public_url}{webhook.PATH}")


@asynccontextmanager
async def _api(settings: Settings, failure: str) -> AsyncIterator[Api]:
    if not (credentials := line_credentials(settings)):
        raise Problem("cli.line.not_set")
    try:
        async with aclosing(Api(credentials.token, settings.line_api_url)) as api:
            yield api
    except BadCredentials:
        raise Problem("cli.run.bad_token", app="LINE") from None
    except SendError as trouble:
        raise Problem(failure, cause=trouble) from None
