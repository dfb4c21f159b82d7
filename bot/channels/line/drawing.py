"""A batch in LINE's terms. One message of ours is exactly one of LINE's, since a request holds five."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Protocol

from bot.channels.base import Batch
from bot.channels.line import flex
from bot.channels.line.actions import LONGEST_TEXT, Json, action, cut, quick_reply
from bot.chat import Button, Message, lines

_QUICK_REPLIES, _NOTIFICATION = 13, 400
_CAPTION = 4000  # leaves room for a title and a link


class Links(Protocol):
    """HTTPS addresses for what lies in the data folder."""

    def photo(self, path: str, made_at: datetime, *, preview: bool = False) -> str: ...

    def download(self, path: str, made_at: datetime) -> str: ...


@dataclass(frozen=True)
class Painter:
    links: Links | None
    no_links: str  # said in place of a file or a gallery when there is no public address

    def rich(self, batch: Batch) -> list[Json]:
        drawn = [self._rich(self._linked(each, batch.made_at), batch.made_at) for each in batch.messages]
        asking = [button for each in batch.messages for button in _buttons(each) if button.asks]
        return _with_quick_replies(drawn, list({button.asks: button for button in asking}.values()))

    def plain(self, batch: Batch) -> list[Json]:
        """The same words with nothing to object to, should LINE refuse the rich form."""
        drawn = [_text(self._linked(each, batch.made_at)) for each in batch.messages]
        buttons = next(filter(None, map(_buttons, reversed(batch.messages))), [])
        return _with_quick_replies(drawn, [button for button in buttons if not button.url])

    def _linked(self, message: Message, made_at: datetime) -> Message:
        """A bot cannot upload a file, so its text ends with a link. LINE's own browser cannot download."""
        if message.file and self.links:
            link = self.links.download(message.file, made_at) + "?openExternalBrowser=1"
            ending = lines(Path(message.file).name, link)
        elif not self.links and (message.file or (message.gallery and message.photos)):
            ending = self.no_links
        else:
            return message
        return message.model_copy(update={"text": lines(cut(message.text, _CAPTION), ending)})

    def _rich(self, message: Message, made_at: datetime) -> Json:
        pictures = self._pictures(message, made_at)
        if not pictures and not any(map(action, _buttons(message))):
            return _text(message)
        contents = (flex.gallery if message.gallery and pictures else flex.card)(message, pictures)
        return {"type": "flex", "altText": _notification(message), "contents": contents}

    def _pictures(self, message: Message, made_at: datetime) -> list[flex.FlexImage]:
        if not (links := self.links):
            return []
        return [
            flex.FlexImage(links.photo(path, made_at), links.photo(path, made_at, preview=True))
            for path in message.photos
        ]


def _text(message: Message) -> Json:
    return {"type": "text", "text": cut(message.plain, LONGEST_TEXT).strip() or "…"}


def _notification(message: Message) -> str:
    """All that a locked phone shows: the title and the first lines, without links or gaps."""
    words = re.sub(r"https?://\S+", "", message.plain)
    return cut(lines(*map(str.strip, words.splitlines())), _NOTIFICATION) or "…"


def _buttons(message: Message) -> list[Button]:
    return [button for row in (*message.buttons, *message.menu) for button in row]


def _with_quick_replies(drawn: list[Json], buttons: list[Button]) -> list[Json]:
    """Only the last message's are shown."""
    items = [{"type": "action", "action": quick_reply(button)} for button in buttons[:_QUICK_REPLIES]]
    if items:
        drawn[-1]["quickReply"] = {"items": items}
    return drawn
