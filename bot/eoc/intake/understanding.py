"""What a telling says, read whole and afresh each time that it changes."""

import re
from dataclasses import dataclass, field
from functools import partial

from bot import limits
from bot.chat import Pin, lines, shortened
from bot.eoc.centre import Centre
from bot.eoc.intake import danger, places
from bot.eoc.intake.danger import Response, Sign
from bot.eoc.places.located import Located
from bot.eoc.places.locating import locate
from bot.reading.folding import fold
from bot.reading.numbers import NUMERAL
from bot.reading.reports.corrections import corrected_count, more_people
from bot.reading.reports.counts import is_of_one_person
from bot.reading.reports.remarks import Remarks, is_english, read_remarks, without_idle_cries
from bot.reading.reports.sentence import Reading
from bot.reading.reports.voices import leading_name
from bot.township.township import Township
from storage.categories import EMIC_TYPES, Category
from storage.tellings import Facts, Opinion, Origin, Part, Spot, Telling, Tie

_CAUSES = {name: kind for kind, name in EMIC_TYPES.items() if kind not in (Category.OTHER, Category.TRAPPED)}
_BARE_NUMBER = re.compile(
    r"(?:^|\s|隔壁|對面|旁邊|還有|另外)的?(\d+(?:[之-]\d+)?號)(?![艇車橋誌碼道早晚上下])"
)
_HOUSE_FOLLOWS = re.compile(rf"\W?(?:那個|那邊|的|啊|喔){{0,2}}\W?({NUMERAL}號)(?![艇車橋誌碼道])")
_FEW_WORDS = 6  # characters
_SAYS_SO = {"life_at_risk", "category"}
_READ_TOGETHER, _LONGEST_TOGETHER = 3, 200  # messages, and characters
_LONGEST_PLACE = 30  # characters of an answer to "where?" that no reader knows


@dataclass
class Understood:
    facts: Facts
    chosen: set[str] = field(default_factory=set)  # the questions that a person answered or skipped
    sign: Sign = Sign.NONE
    response: Response = Response.NOTHING
    suspected: bool = False  # only the model sees danger in it
    doubted: bool = False  # the model sees none in a rescue that has yet to go, so the desk may stop it
    likely: Category | None = None  # a guess too unsure to stand by itself
    elsewhere: bool = False  # it is in another township
    no_incident: bool = False  # a question, or an all-clear
    corrects: bool = False  # some message takes back what was said before
    states_a_place: bool = False
    is_english: bool = False
    options: list[Located] = field(default_factory=list)  # the places that its address may mean

    @property
    def has_own_place(self) -> bool:
        return bool(self.facts.place and not self.facts.place.presumed)

    @property
    def is_new_danger(self) -> bool:
        """These words, or a press, say for certain that a life is at risk."""
        return bool(self.facts.life_at_risk) and (
            self.response is Response.DISPATCH or bool(self.chosen & _SAYS_SO)
        )

    @property
    def can_be_a_case(self) -> bool:
        """With nobody to ask, an unsure kind will do at a place of its own."""
        kind = self.facts.category or (self.likely if self.has_own_place and not self.no_incident else None)
        return bool(kind and self.facts.place and not self.elsewhere)


async def understand(centre: Centre, telling: Telling) -> Understood:
    """`read_telling`, and then what the door plates know of its place."""
    told = read_telling(telling, centre.township)
    spot, words = told.facts.place, told.facts.description or ""
    if told.elsewhere or telling.is_news or (spot and (spot.latitude is not None or spot.confirmed)):
        return told
    if not (spot and "號" in spot.address):  # the plates can find a house or a pole where the reader saw none
        found = await locate(centre, words, told.facts.village) if words and not told.no_incident else []
        is_a_door = len(found) == 1 and found[0].label.endswith("號") and not found[0].approximate
        is_rough = len(found) == 1 and not (spot or told.sign)
        if (is_rough or (is_a_door and (not spot or spot.address[:3] in found[0].label))) and not found[
            0
        ].respelt:
            spot = told.facts.place = Spot(address=found[0].label)
    found = await locate(centre, spot.address, spot.village or told.facts.village) if spot else []
    if len(found) > 1 or (found and found[0].respelt):
        told.options = found
    elif spot and found:
        spot.vague, spot.village = False, (None if found[0].approximate else found[0].village) or spot.village
    return told


def read_telling(telling: Telling, township: Township) -> Understood:
    told = Understood((telling.start or Facts()).model_copy(deep=True))
    for part in telling.parts:
        _take(told, part, telling, township)
    if not telling.is_news:
        _read_as_a_report(told, telling, township)
    _weigh_danger(told, telling, _since_denied(telling), township)
    _describe(told.facts, telling)
    return told


def unweighed(telling: Telling) -> list[tuple[Part, set[str]]]:
    """The messages that the model has yet to read, each alone and together with those just before it."""
    if telling.given and telling.given.life_at_risk:
        return []
    parts = [part for part in _since_denied(telling) if part.text.strip()]
    return [
        (
            part,
            {
                part.text,
                " ".join(each.text for each in parts[: n + 1][-_READ_TOGETHER:])[-_LONGEST_TOGETHER:],
            },
        )
        for n, part in enumerate(parts)
        if not part.opinion
    ]


def spot_of(pin: Pin, township: Township) -> Spot:
    village = township.area.village_at(pin.latitude, pin.longitude)
    position = pin.model_dump(exclude={"label"})
    return Spot(address=pin.label, **position, village=village, outside=not village)


def stated_place(text: str, reading: Reading, township: Township) -> Spot | None:
    if reading.latitude is not None and reading.longitude is not None:
        pin = Pin(latitude=reading.latitude, longitude=reading.longitude, label=reading.address or "")
        return spot_of(pin, township)
    address = reading.address or (found[1] if (found := _BARE_NUMBER.search(text)) else None)
    if (
        address
        and reading.address_kind == "road"
        and (house := _HOUSE_FOLLOWS.match(text.partition(address)[2]))
    ):
        address += house[1]
    return Spot(address=address, village=reading.village) if address else None


def _take(told: Understood, part: Part, telling: Telling, township: Township) -> None:
    if part.pin:
        told.facts.place = places.with_pin(told.facts.place, part.pin)
    if part.answers:
        told.chosen |= part.answers.keys()
        told.facts = Facts(**dict(told.facts) | part.answers)
    elif part.text.strip():
        reading, remarks = township.read(part.text, part.at), read_remarks(part.text)
        corrects = reading.corrects and not (part.transcribed or remarks.aside)  # a machine may have misheard
        told.corrects |= corrects
        told.states_a_place |= bool(reading.address)
        _take_place(told.facts, part, reading, remarks, corrects, township)
        _take_figures(told.facts, part.text, reading, remarks, corrects, telling.is_news)
        _take_kind(told, reading, corrects)
        if telling.origin == Origin.CALL or (corrects and told.facts.caller):
            _take_caller(told.facts, part, reading, corrects, is_first=part is telling.parts[0])
        if remarks.real and told.facts.real is False:
            told.facts.real = True


def _take_place(
    facts: Facts, part: Part, reading: Reading, remarks: Remarks, corrects: bool, township: Township
) -> None:
    old, new = facts.place, stated_place(part.text, reading, township)
    is_placed = old is not None and not (old.presumed or old.vague)
    facts.village = facts.village or (None if is_placed and new else reading.village)
    if new and new.latitude is not None:
        facts.place = places.with_pin(old, new)
    elif old and corrects:
        facts.place = places.corrected(old, new, part.text, township)
    elif new and not (is_placed and (remarks.aside or remarks.rescuing)):
        facts.place = places.with_address(old, new, township)
    elif part.answers_where and not is_placed and _may_be_a_place(part.text, reading, remarks):
        facts.place = Spot(address=part.text.strip(), village=reading.village, vague=True)


def _may_be_a_place(text: str, reading: Reading, remarks: Remarks) -> bool:
    """Asked where, people also say what, how many, who they are, or to hurry."""
    says_what = reading.sure or reading.danger or reading.people or reading.depth_cm or reading.all_clear
    says_else = (
        reading.pleads
        or reading.phone
        or reading.caller
        or remarks.asks
        or remarks.describes
        or remarks.withdraws
        or remarks.confirms
    )
    return len(text.strip()) <= _LONGEST_PLACE and not (says_what or says_else or reading.corrects)


def _take_figures(
    facts: Facts, text: str, reading: Reading, remarks: Remarks, corrects: bool, is_news: bool
) -> None:
    """A figure falls only by a correction. In news of a case, only people in danger are counted."""
    if corrects:
        facts.people = corrected_count(facts.people, reading.people, text) or facts.people
    elif (more := more_people(text)) and facts.people:
        facts.people += more
    elif reading.people and not remarks.freed and (reading.danger or not is_news):
        facts.people = max(reading.people, facts.people or 0)
    if reading.depth_cm is not None:
        facts.depth_cm = reading.depth_cm if corrects else max(reading.depth_cm, facts.depth_cm or 0)


def _take_kind(told: Understood, reading: Reading, corrects: bool) -> None:
    facts = told.facts
    if reading.sure and (
        not facts.category or (corrects and Category.TRAPPED not in (facts.category, reading.category))
    ):
        facts.category = reading.category
    if reading.danger:
        facts.cause = facts.cause or reading.emic_type


def _take_caller(facts: Facts, part: Part, reading: Reading, corrects: bool, *, is_first: bool) -> None:
    name = reading.caller or (leading_name(part.text, reading.address) if is_first else None)
    facts.caller = (name if corrects else None) or facts.caller or name
    facts.caller_phone = (reading.phone if corrects else None) or facts.caller_phone or reading.phone


def _read_as_a_report(told: Understood, telling: Telling, township: Township) -> None:
    """What only the messages together may say."""
    facts, said = told.facts, lines(*(part.text for part in telling.parts if not part.answers))
    whole = township.read(said, telling.started_at)
    at_a_house = bool(places.where(facts.place, township).number) and told.has_own_place
    if not facts.category and (whole.sure or (at_a_house and whole.category != Category.OTHER)):
        facts.category = whole.category
    told.likely = None if whole.category in (Category.TRAPPED, Category.OTHER) else whole.category
    is_more_than_the_house = len(said) - len(facts.place.address if facts.place else "") > _FEW_WORDS
    if at_a_house and is_more_than_the_house and not (told.likely or read_remarks(said).aside):
        told.likely = Category.OTHER
    told.elsewhere = whole.elsewhere and not (facts.place and facts.place.village)
    told.no_incident = not (facts.category or whole.danger) and (whole.all_clear or read_remarks(said).asks)
    if whole.life_at_risk and not (whole.trapped or facts.people) and is_of_one_person(fold(said)):
        facts.people = 1  # an injury is told of the one who has it, but others may be trapped with 阿嬤
    told.is_english = is_english(said)
    if whole.happened_at and not facts.reported_at:
        facts.reported_at = whole.happened_at.isoformat()
    if telling.origin == Origin.CALL:
        facts.source = facts.source or "phone"


def _since_denied(telling: Telling) -> list[Part]:
    """The messages since a person last said that nobody is in danger."""
    parts: list[Part] = []
    for part in telling.parts:
        parts = [] if part.answers.get("life_at_risk") is False else [*parts, part]
    return [part for part in parts if not part.answers]


def _weigh_danger(told: Understood, telling: Telling, parts: list[Part], township: Township) -> None:
    """Words never lower danger, but an all-clear stops a guess from sending rescuers."""
    facts, texts = told.facts, [part.text for part in parts if part.text.strip()]
    read, spot = partial(township.read, now=telling.started_at), places.where(facts.place, township)
    placed = told.has_own_place and telling.tie in (None, Tie.OWN, Tie.CERTAIN) and not telling.candidates
    if telling.echoes_danger and len(parts) == len(telling.parts):
        told.sign = Sign.FOUND if placed else Sign.WEAK
    for n, text in enumerate(texts):
        so_far = lines(
            *map(without_idle_cries, texts[:n]), text
        )  # 救人喔 這風有夠大 lends the next no danger
        signs = (danger.sign_of(each, read, placed=placed) for each in {text, so_far})
        told.sign = max(told.sign, *signs)
        if told.sign == Sign.FOUND and (read(text).all_clear or read_remarks(text).denies):
            told.sign = Sign.WEAK
    if telling.origin is Origin.TALK and not told.has_own_place and not telling.is_news:
        told.sign = told.sign if told.sign > Sign.WEAK and not _asks(texts) else min(told.sign, Sign.FAINT)
    exact = told.has_own_place and bool(spot.number or spot.position)
    told.response = danger.response(danger.VOICES[telling.origin], told.sign, exact_place=exact)
    denied = "life_at_risk" in told.chosen and facts.life_at_risk is False
    pressed = "category" in told.chosen and facts.category == Category.TRAPPED and not denied
    dispatched = bool(telling.given and telling.given.life_at_risk) and not denied
    if told.response == Response.DISPATCH and telling.is_news and read_remarks(texts[-1]).freed:
        told.response = Response.TELL  # 受困的2人救出來了
    if not (pressed or dispatched or facts.life_at_risk):
        _take_opinions(told, telling, [part.opinion for part in parts if part.text.strip()])
    if told.response == Response.DISPATCH or pressed or dispatched:
        facts.life_at_risk = True
    if facts.life_at_risk:
        facts.category = facts.category or Category.TRAPPED
    elif facts.category == Category.TRAPPED and not telling.is_news:
        facts.category = _CAUSES.get(facts.cause or "")
    if not (facts.life_at_risk or told.sign or "people" in told.chosen):
        facts.people = telling.start.people if telling.start else None


def _asks(texts: list[str]) -> bool:
    return all(read_remarks(text).asks for text in texts)


def _take_opinions(told: Understood, telling: Telling, opinions: list[Opinion | None]) -> None:
    """A doubt only adds a question: the rescue still goes when the rules would send it."""
    sign = danger.reconsidered(told.sign, opinions, elsewhere=told.elsewhere)
    told.doubted = sign < told.sign and told.response is Response.DISPATCH and not telling.candidates
    if sign > told.sign:
        told.sign, told.suspected = sign, True
        told.response = danger.response(danger.VOICES[telling.origin], sign, exact_place=False)


def _describe(facts: Facts, telling: Telling) -> None:
    """The words as they were written, but for a message that is nothing more than the address."""
    written, address = "", facts.place.address if facts.place else ""
    for part in telling.parts:
        if "description" in part.answers:
            written = part.answers["description"] or ""
        elif part.shown != address and part.shown not in written.split("\n"):
            written = lines(written, part.shown)
    facts.description = shortened(written, limits.TELLING_CHARACTERS) or None
    facts.photos = telling.attachments or None
