"""What the router is given: the message, and what its sender has open."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto

from bot.eoc.intake.places import Where, where
from bot.eoc.intake.understanding import stated_place
from bot.reading.reports.remarks import Remarks, read_remarks
from bot.reading.reports.sentence import Reading
from bot.township.township import Township
from storage.categories import Category
from storage.tellings import Part, Spot, Tie

_LITTLE_ELSE = 12  # characters beside a place, for a message to be only that place


class Writer(Enum):
    ROSTER = auto()
    DESK = auto()
    STRANGER = auto()


class Setting(Enum):
    DIRECT = auto()  # in private, by SMS, or with a mention
    GROUP = auto()
    EOC_CHAT = auto()


class Begun(Enum):
    """What says that a message begins something, whatever its words."""

    REPORT = auto()  # 通報
    CALL = auto()  # 代報
    FORWARD = auto()
    NEXT_IN_A_LIST = auto()


class Awaited(Enum):
    """Something that the bot asked for, and that the message plainly gives. The first that fits counts."""

    TEXTED_ALARM = auto()
    INVITE_CODE = auto()
    REST_OF_ALBUM = auto()
    SHELTER_PIN = auto()
    LIST_PIN = auto()
    TABLE = auto()
    CASE_NUMBER = auto()
    TEAM_STATE = auto()
    EVACUATION = auto()
    VILLAGE_ROUND = auto()
    CALLOUT = auto()
    QUESTION = auto()  # the last reply's, about their report
    REPORT_TITLE = auto()


@dataclass(frozen=True)
class Told:
    """A message, as it is read."""

    text: str
    reading: Reading
    remarks: Remarks
    where: Where
    attached: bool = False  # it has a photo, a recording, a pin or a contact card
    begun: Begun | None = None

    @classmethod
    def of(
        cls,
        text: str,
        township: Township,
        at: datetime,
        pin: Spot | None = None,
        *,
        attached: bool = False,
        begun: Begun | None = None,
    ) -> "Told":
        reading = township.read(text, at)
        spot = pin.model_copy(update={"address": ""}) if pin else stated_place(text, reading, township)
        return cls(
            text.strip(), reading, read_remarks(text), where(spot, township), attached or bool(pin), begun
        )

    @property
    def is_small_talk(self) -> bool:
        return not self.attached and (not self.text or self.reading.chatter or self.remarks.takes)

    @property
    def tells_of_incident(self) -> bool:
        return self.reading.sure or self.is_of_danger

    @property
    def is_of_danger(self) -> bool:
        return bool(self.reading.danger) or self.remarks.grave

    @property
    def surely_tells_of_incident(self) -> bool:
        """By a rule, and not by a learnt guess."""
        return self.reading.sure or self.remarks.grave or bool(self.reading.danger and not self.reading.hunch)

    @property
    def is_a_report(self) -> bool:
        return self.tells_of_incident and bool(self.where)

    @property
    def is_only_a_place(self) -> bool:
        is_short = len(self.text) - len(self.reading.address or "") <= _LITTLE_ELSE
        return (
            bool(self.where)
            and is_short
            and not (self.tells_of_incident or self.is_aside or self.remarks.ditto)
        )

    @property
    def corrects(self) -> bool:
        return self.reading.corrects and not self.says_another

    @property
    def says_another(self) -> bool:
        is_another = self.reading.adds_another or self.remarks.next_door or self.remarks.moved_on
        return is_another and self.tells_of_incident and not (self.remarks.refers_back or self.remarks.points)

    @property
    def is_aside(self) -> bool:
        """Any place in it is a way in, a refuge or where the key is."""
        is_a_report = bool(self.where.number) and not self.where.is_bare and self.surely_tells_of_incident
        return (self.remarks.aside or self.remarks.rescuing) and not is_a_report

    @property
    def goes_on(self) -> bool:
        """It can only be about something told before."""
        remarks = self.remarks
        return (
            remarks.refers_back or remarks.points or remarks.freed or remarks.asks_status or remarks.withdraws
        )

    @property
    def is_a_general_question(self) -> bool:
        return self.remarks.asks and not (self.goes_on or self.reading.danger)

    @property
    def may_follow_the_end(self) -> bool:
        """A crew's photo of the finished work, or word that 完成 was a slip."""
        return self.remarks.not_done or (self.attached and not self.text)

    def may_be_a_slip_for(self, known: "Known") -> bool:
        """Another number on the same road, with words that tell of nothing new there."""
        says_nothing = not (self.reading.category or self.reading.adds_another or self.remarks.ditto)
        return (
            says_nothing
            and not self.is_only_a_place
            and bool(self.where.roads.keys() & known.where.roads.keys())
        )

    def is_another_kind(self, known: "Known") -> bool:
        """Trapped people may be an incident's worst part, and water a rescue's cause."""
        kind = self.reading.category
        if self.reading.danger or not self.reading.sure or (known.in_danger and kind == Category.FLOOD):
            return False
        return known.category not in (None, kind)


@dataclass(frozen=True)
class Known:
    """A case or a telling that the message may be about."""

    case_id: int | None = None
    telling_id: int | None = None
    gap: timedelta = timedelta.max  # since the sender last spoke of it
    where: Where = Where()  # noqa: RUF009
    spot: Spot | None = None
    category: Category | None = None
    people: int | None = None
    caller: tuple[str, ...] = ()  # their name and phone
    rescue: bool = False  # a case with a life at risk
    in_danger: bool = False  # that, or a telling with any sign of it
    ended: bool = False
    just_finished: bool = False  # a rescue, which the desk has not closed
    told: bool = False  # by the sender
    held: bool = False  # by the sender's unit
    untaken: bool = False
    is_at_hand: bool = False  # they have just spoken of it, have taken it, or have just been sent it
    # Of a telling:
    tie: Tie | None = None
    is_news: bool = False
    is_empty: bool = False  # a command or a button opened it, and no message has come
    described: bool = True  # it says what happened
    just_pinned: bool = False  # its last message was a pin
    forwarded: bool = False

    @property
    def phone(self) -> str:
        return next((each for each in self.caller if each[0].isdigit()), "")

    @property
    def is_theirs(self) -> bool:
        return self.told or self.held

    @property
    def is_near_them(self) -> bool:
        return self.told or self.is_at_hand

    @property
    def placed(self) -> bool:
        return bool(self.spot and not (self.spot.presumed or self.spot.vague))

    @property
    def pinned(self) -> bool:
        return bool(self.spot and self.spot.latitude is not None and not self.spot.presumed)


@dataclass(frozen=True)
class OpenForm:
    cold: bool = False  # it was left a while ago
    asks_for_words: bool = False  # a place or a text, which an incident may well be
    takes_floods: bool = False  # it is a survey of flooded homes, so a house and its depth is an answer
    takes_numbers: bool = False  # a case's number in an answer is part of that answer
    case_id: int | None = None


@dataclass(frozen=True)
class Open:
    """What the sender had open when they wrote the message. Each list has the latest first."""

    role: Writer = Writer.ROSTER
    setting: Setting = Setting.DIRECT
    in_a_team: bool = False
    quiet: timedelta = timedelta(minutes=3)
    awaited: Awaited | None = None
    form: OpenForm | None = None
    named: Known | None = None
    quoted: list[Part] = field(default_factory=list)  # another person's words, if that is what it quotes
    quotes_the_unknown: bool = False
    telling: Known | None = None  # the one under way in this chat
    whole: Told | None = None  # that telling, with the message
    told_of: tuple[Known, ...] = ()  # their reports, filed or not
    cases: tuple[Known, ...] = ()  # theirs, their unit's, and others at the place named
    overheard: tuple[Known, ...] = ()  # what others in this group have just said
    in_the_group: tuple[Known, ...] = ()  # the open rescues that anyone in it has just told of
