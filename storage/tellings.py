"""A telling: what one sender said of one incident, until it is a case, or as news of one."""

from datetime import datetime
from enum import StrEnum
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from storage.cases import map_link
from storage.categories import Category
from storage.database import Db
from storage.record import Record

FIRST_ID = 1_000_000_001  # drafts count up from 1, so one kind of button serves both


class Origin(StrEnum):
    REPORT = "report"  # said to the bot by someone on the roster
    CALL = "call"  # 代報: staff took it from a caller
    GROUP = "group"  # overheard from someone on the roster
    TALK = "talk"  # a commander or clerk who is not filing
    FORWARD = "forward"  # somebody else's words, of some other time
    FORM = "form"  # typed into a form that is no report
    STRANGER = "stranger"  # from an account that is not on the roster
    EMIC = "emic"  # a row of EMIC's feed


class Tie(StrEnum):
    """How a telling came to belong to its case. It limits what the words may change."""

    OWN = "own"  # the case was made from it
    CERTAIN = "certain"  # by a quote, a number or a button
    ONLY = "only"  # there was no other candidate
    PICKED = "picked"  # its words pick the case among several


class Act(StrEnum):
    """What words may ask to have done to a case."""

    ACCEPT = "accept"
    ARRIVE = "arrive"
    SUPPORT = "support"
    CORRECT = "correct"
    FINISH = "finish"
    UNFINISH = "unfinish"
    HOLD = "hold"
    RELEASE = "release"
    DECLINE = "decline"
    WITHDRAW = "withdraw"


class Opinion(StrEnum):
    """What the optional model made of a message."""

    DANGER = "danger"
    UNSURE = "unsure"
    HARMLESS = "harmless"


Outcome = Literal["filed", "added", "answered", "dismissed", "dispatched", "no_danger", "withdrawn"]


class Spot(BaseModel):
    """Where, in the shape of a form's answer."""

    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    village: str | None = None
    outside: bool = False  # the pin is not in this township
    vague: bool = False  # it answered "where?", but no reader knows it as a place
    presumed: bool = False  # it is where the sender last spoke of
    confirmed: bool = False  # the sender has been asked which place is meant


class FeedPlace(BaseModel):
    """Where EMIC's row says that it is."""

    house: str | None = None  # as `address_key` spells it
    point: tuple[float, float] | None = None


class Facts(BaseModel):
    """The answers of the report form. Details that the form declares, such as `road`, are kept as extras."""

    model_config = ConfigDict(extra="allow")

    category: Category | None = None
    cause: str | None = None  # a rescue's EMIC type
    life_at_risk: bool | None = None
    place: Spot | None = None
    village: str | None = None
    people: int | None = None
    depth_cm: int | None = None
    description: str | None = None
    photos: list[int] | None = None
    caller: str | None = None
    caller_phone: str | None = None
    source: str | None = None
    reported_at: str | None = None
    real: bool | None = None  # known only during a drill
    emic: FeedPlace | None = None

    @property
    def answers(self) -> dict[str, Any]:
        answers = self.model_dump(mode="json", exclude_defaults=True, exclude={"cause", "emic"})
        return {key: answer for key, answer in answers.items() if answer is not None}


class Part(BaseModel):
    """One message of a telling, or one press."""

    at: datetime  # when it was written
    message_id: str = ""
    text: str = ""
    lead: str = ""  # shown before words that the sender did not type: quoted, forwarded or transcribed
    transcribed: bool = False
    answers_where: bool = False  # it came when the bot had asked for the place
    pin: Spot | None = None
    attachment_id: int | None = None
    recording: bool = False
    unfetched: bool = False  # the attachment is downloaded only if someone is to see the telling
    answers: dict[str, Any] = {}  # given outright, in place of reading the text. None skips a question
    checksum: int | None = None  # of the whole message, of which `text` may be a piece
    passed_on: bool = False
    opinion: Opinion | None = None

    @property
    def shown(self) -> str:
        return f"{self.lead}{self.text.strip()}" if self.text.strip() else ""

    @property
    def with_its_pin(self) -> str:
        link = map_link(self.pin.latitude, self.pin.longitude) if self.pin else ""
        return "\n".join(filter(None, [self.shown, link]))


class Telling(Record):
    table = "tellings"

    owner: str  # a chat account
    name: str = ""  # of an owner who is not on the roster
    chat: str
    origin: Origin
    state: Literal["open", "sent", "cancelled"] = "open"
    parts: list[Part] = []  # in the order of writing
    started_at: datetime
    touched_at: datetime
    guided: bool = False  # its owner asked for the form, so the optional questions are put too
    focus: str | None = None  # the field being corrected
    start: Facts | None = None  # known before the first word: its case's facts, or a presumed place
    context: str = ""  # what others in the group had just said
    beside_id: int | None = None  # the case that the sender told of before, which it may repeat
    stands_apart: bool = False  # its sender has said that it repeats no case
    echoes_danger: bool = False  # it says "there too" of danger told before
    at_risk_since: datetime | None = None

    case_id: int | None = None
    tie: Tie | None = None
    candidates: list[int] = []  # the cases that it may be about, while nobody has said which
    given: Facts | None = None  # its facts when the case last took them
    offers: list[Act] = []  # what its words asked for, and only a press may do

    # 待確認: it waits at the desk from `raised_at` until it has an `outcome`.
    raised_at: datetime | None = None
    danger: bool = False  # a life may be at risk, and nobody has said yes or no
    dispatch_at: datetime | None = None  # when rescuers go if that stays so
    outcome: Outcome | None = None
    settled_by: str = ""

    @property
    def words(self) -> str:
        return "\n".join(filter(None, (part.shown for part in self.parts)))

    @property
    def attachments(self) -> list[int]:
        return [part.attachment_id for part in self.parts if part.attachment_id]

    @property
    def is_news(self) -> bool:
        """It is about a case that was there before it."""
        return self.tie not in (None, Tie.OWN) or bool(self.candidates)

    @property
    def is_waiting(self) -> bool:
        return self.raised_at is not None and self.outcome is None

    @property
    def is_seen(self) -> bool:
        """The desk has it, one way or another."""
        return bool(self.case_id or self.candidates or self.raised_at)

    def is_later_than(self, moment: datetime) -> bool:
        """Only messages count: a press is timed by our clock, and a message by the platform's."""
        return next((part.at > moment for part in self.parts if part.message_id), False)

    def insert(self, part: Part) -> None:
        """Before any message that was written later."""
        later = (n for n, each in enumerate(self.parts) if each.message_id and each.at > part.at)
        self.parts.insert(next(later, len(self.parts)) if part.message_id else len(self.parts), part)
        self.touched_at = max(self.touched_at, part.at)

    @classmethod
    async def recent(cls, db: Db, owner: str, since: datetime, limit: int = 30) -> list[Self]:
        """The latest first."""
        clause = "WHERE owner = ? AND touched_at > ? ORDER BY touched_at DESC, id DESC LIMIT ?"
        return await cls._select(db, clause, owner, since, limit)

    @classmethod
    async def in_chat(cls, db: Db, chat: str, since: datetime) -> list[Self]:
        """The latest first."""
        clause = "WHERE chat = ? AND touched_at > ? ORDER BY touched_at DESC, id DESC LIMIT 30"
        return await cls._select(db, clause, chat, since)

    @classmethod
    async def with_message(cls, db: Db, chat: str, message_id: str) -> list[Self]:
        """A message that lists several incidents is in a telling for each."""
        held = "SELECT json_extract(value, '$.message_id') FROM json_each(parts)"
        return await cls._select(db, f"WHERE chat = ? AND ? IN ({held}) ORDER BY id", chat, message_id)

    @classmethod
    async def with_attachment(cls, db: Db, owner: str, attachment_id: int) -> Self | None:
        held = "SELECT json_extract(value, '$.attachment_id') FROM json_each(parts)"
        clause = f"WHERE owner = ? AND ? IN ({held}) ORDER BY touched_at DESC"
        return await cls._first(db, clause, owner, attachment_id)

    @classmethod
    async def of_case(cls, db: Db, case_id: int) -> list[Self]:
        return await cls._select(db, "WHERE case_id = ? ORDER BY id", case_id)

    @classmethod
    async def waiting(cls, db: Db) -> list[Self]:
        """Danger first, then oldest first, but a flood of EMIC's rows buries nobody's message."""
        clause = "WHERE raised_at NOT NULL AND outcome IS NULL ORDER BY danger DESC, origin = 'emic', id"
        return await cls._select(db, f"INDEXED BY tellings_waiting {clause}")

    @classmethod
    async def rescues_being_told(cls, db: Db) -> int:
        """How many wait out their last seconds before they are filed."""
        due = "SELECT CAST(subject AS INTEGER) FROM deadlines WHERE kind = 'telling'"
        unfiled = "at_risk_since NOT NULL AND case_id IS NULL AND raised_at IS NULL"
        return int(await db.value(f"SELECT count(*) FROM tellings WHERE id IN ({due}) AND {unfiled}"))

    @classmethod
    async def forget(cls, db: Db, untouched_since: datetime) -> None:
        await db.run("DELETE FROM tellings WHERE touched_at < ?", untouched_since)
