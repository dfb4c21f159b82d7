"""An invite code, with a link and a QR code for each platform."""

import asyncio
import io
import secrets
from pathlib import Path

from bot.chat import Message, lines
from bot.eoc.people import invites
from bot.handlers.core.context import Services, Turn
from bot.handlers.core.routes import job
from storage.folder import write_private
from storage.outbox import Priority
from storage.people import Person


async def hand_over(turn: Turn, person: Person, hint: str = "roster.invite_hint") -> None:
    """The job sends the words too, so that they and the pictures share one free reply."""
    links = await invites.links(turn, code := person.invite_code or "")
    await turn.later("invitation", chat=turn.chat, name=person.name, code=code, links=links, hint=hint)


@job("invitation")
async def send(services: Services, chat: str, name: str, code: str, links: dict[str, str], hint: str) -> None:
    t = services.township.t
    links = {t(f"channel.{channel}"): link for channel, link in links.items()}
    text = lines(code, *(t("flow.line", label=app, answer=link) for app, link in links.items()), t(hint))
    messages = [Message(title=t("roster.invite_title", name=name), text=text, drill=False)]
    for app, link in links.items():
        picture = await asyncio.to_thread(_qr_code, services.folder.root, link)
        caption = t("roster.qr_code", name=name, app=app)
        messages.append(Message(text=caption, photos=[picture], gallery=True, drill=False))
    async with services.context() as context:
        for message in messages:
            await context.send(chat, message, Priority.REPLY)


def _qr_code(folder: Path, link: str) -> str:
    import segno

    segno.make(link).save(image := io.BytesIO(), kind="png", scale=12)
    write_private(folder / (name := f"outgoing/qr-{secrets.token_hex(8)}.png"), image.getvalue())
    return name
