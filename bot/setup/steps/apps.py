"""The platforms' tokens. One is stored only once its platform has accepted it."""

import re

from pydantic import SecretStr

from bot.clock import Clock
from bot.doctor import platforms
from bot.doctor.known import Survey
from bot.problem import Problem
from bot.setup import env_file
from bot.setup.session import Posted, Session
from bot.setup.steps import Actions, Values

_SECRETS = ("telegram_token", "line_channel_secret", "line_access_token")


async def shown(session: Session) -> Values:
    settings = session.settings
    return {"has_telegram": bool(settings.telegram_token), "has_line": bool(settings.line_access_token)}


async def telegram(session: Session, posted: Posted) -> bool:
    if not (found := re.search(r"[0-9]+:[A-Za-z0-9_-]+", env_file.pasted(posted["token"]))):
        raise Problem("setup.apps.not_telegrams")
    return await _save(session, "telegram", telegram_token=found[0])


async def line(session: Session, posted: Posted) -> bool:
    secret, token = env_file.pasted(posted["secret"]), env_file.pasted(posted["token"])
    return await _save(session, "line", line_channel_secret=secret, line_access_token=token)


async def _save(session: Session, app: str, **secrets: str) -> bool:
    only_these = dict.fromkeys(_SECRETS) | {name: SecretStr(value) for name, value in secrets.items()}
    first, *_ = await platforms.check(session.settings.model_copy(update=only_these), Survey(), Clock())
    if accepted := first.key == f"{app}.token":
        env_file.save(**secrets)
    session.notes.append(session.note_of(first))
    return accepted


ACTIONS: Actions = {"telegram": telegram, "line": line}
