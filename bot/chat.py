"""What every chat platform has in common. Nothing past the channels sees a platform's own types.

An address is a string: `telegram:1001`, `line:Uab…`, or `telegram:-100…/7` for a forum topic.
A person's address is also the address of their private chat.
"""

import re
import zlib
from datetime import datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel

CASE_NUMBER = re.compile(r"(?<![\d-])(\d{3})-(\d{4,6})(?![\d-])")


def channel_of(address: str) -> str:
    return address.partition(":")[0]


def room_of(address: str) -> str:
    """The chat itself, without its topic."""
    return address.partition("/")[0]


class Pin(BaseModel):
    latitude: float
    longitude: float
    label: str = ""  # a venue's name and address


class Media(BaseModel):
    kind: Literal["photo", "voice", "video", "file"]  # an image sent as a file is a photo
    reference: str
    name: str = ""
    size: int | None = None
    album: str | None = None
    position: int = 0


class Press(BaseModel):
    data: str
    message_id: str | None = None  # none where the pressed message cannot be edited
    query_id: str | None = None  # none where a press cannot be answered with a pop-up


class Quoted(BaseModel):
    text: str = ""
    pin: Pin | None = None
    author: str = ""
    at: datetime | None = None


class Forwarded(BaseModel):
    author: str = ""
    at: datetime


ChatEventKind = Literal[
    "connected",  # detail: an invite link, with {code} to fill in
    "followed",  # the sender added or unblocked the bot
    "blocked",  # the sender blocked it
    "added",  # the bot entered the chat
    "removed",  # it left, or was thrown out
    "moved",  # detail: the chat's new address
    "unsent",  # detail: the id of a message that its sender took back
    "undelivered",  # detail: the outbox row
    "lost",  # detail: the retry key of a message that was taken for sending, and did not arrive
    "receiving",  # for the first time since we started, something has got through
    "cut_off",  # nothing has got through since `sent_at`; detail: the cause
    "outage",  # it is over; detail: the seconds it lasted
    "passed_over",  # a text came that cannot be read; detail: its sender's number
    "quota",  # detail: "used/limit" of this month's paid messages
]


class ChatEvent(BaseModel):
    """Something that happened, as opposed to something a person said."""

    kind: ChatEventKind
    detail: str = ""


class Update(BaseModel):
    key: str  # unique across channels, and the same when redelivered
    chat: str
    sender: str | None = None  # none in a broadcast channel, or when the platform hides them
    sender_name: str = ""
    sent_at: datetime
    message_id: str | None = None
    reply_token: str | None = None  # lets one answer go free on a channel that charges
    mentions_bot: bool = False  # the mention itself is cut out of `text`
    replies_to_bot: bool = False
    quotes: str | None = None  # the id of the message that it replies to
    quoted: Quoted | None = None  # what it replies to, if the platform sends it and the bot did not write it
    forwarded: Forwarded | None = None  # who first wrote it, and when
    edited: bool = False
    transcribed: bool = False  # a machine heard the text in a recording
    forgeable: bool = False  # anyone could have sent it in the sender's name, as with SMS
    text: str = ""
    pin: Pin | None = None
    media: Media | None = None
    phone: str | None = None  # a shared contact's
    contact_name: str = ""
    unreadable: str = ""  # the platform's name for a kind of content in it that we cannot read
    press: Press | None = None
    news: ChatEvent | None = None

    @property
    def private(self) -> bool:
        return self.chat == self.sender

    @property
    def may_be_a_command(self) -> bool:
        return not (self.edited or self.forgeable or self.forwarded)


class Button(BaseModel):
    """Sends `data` back, opens `url`, or `asks` the phone for something. With none, it types its label."""

    label: str
    data: str | None = None
    url: str | None = None
    asks: Literal["location", "camera", "album"] | None = None  # left out where a platform cannot


class Message(BaseModel):
    """Plain text throughout: a channel escapes whatever its platform would read as markup."""

    title: str = ""
    text: str = ""
    buttons: list[list[Button]] = []
    menu: list[list[Button]] = []  # stays under the keyboard; for a private chat, and without `buttons`
    photos: list[str] = []  # paths inside the data folder
    gallery: bool = False  # each photo at full size, not one preview of them all
    file: str | None = None  # a path inside the data folder, sent under its own name
    urgent: bool = False
    pinned: bool | None = None  # true pins it when it is posted, and false unpins it when it is edited
    for_sms: bool = False  # worded for a text message; no other is ever sent as one
    spares_the_reserve: bool = False  # an urgent text that must leave what is kept for new rescues
    drill: bool | None = None  # none: marked as a drill whenever the centre is holding one

    @property
    def plain(self) -> str:
        return "\n".join(filter(None, [self.title, self.text]))

    @property
    def case_number(self) -> tuple[int, int] | None:
        """The year and serial of the one case that it is about: the one in its title, or else in its text."""
        shown = set(CASE_NUMBER.findall(self.title) or CASE_NUMBER.findall(self.text))
        return next(((int(year), int(serial)) for year, serial in shown if len(shown) == 1), None)


class Card(NamedTuple):
    """A message that is drawn when it is sent, and redrawn when its subject changes."""

    view: str
    subject: int | str = ""


def press(label: str, action: str, *arguments: object) -> Button:
    """A button for the handler registered as `action`. Sent buttons outlive releases: never rename one."""
    data = ":".join([action, *map(str, arguments)])
    if len(data.encode()) > 64:
        raise ValueError(f"the data of a {action} button is over Telegram's 64 bytes")
    return Button(label=label, data=data)


def token(value: str) -> str:
    """Stands for a name in a button's data, however long the name is."""
    short = len(value.encode()) <= 18 and ":" not in value
    return value if short else f"{zlib.crc32(value.encode()):08x}"


def rows(buttons: list[Button], width: int) -> list[list[Button]]:
    return [buttons[start : start + width] for start in range(0, len(buttons), width)]


def lines(*parts: str | None) -> str:
    """The parts that have something to say, one to a line."""
    return "\n".join(filter(None, parts))


def clip(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def shortened(text: str, most: int) -> str:
    """Keeps both ends, since a long message often ends in what matters."""
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 3 - 1) :]}"
