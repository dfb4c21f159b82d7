"""Puts a reporter's sentence to use: it is kept word for word, and fills in whatever it answers.

Besides the form's own answers it notes `maybe` (an unsure kind), `cause` (a rescue's EMIC type),
`maybe_danger`, `elsewhere` (another township) and `no_incident` (a question, or an all-clear).
"""

import re
from typing import Any

from bot import limits
from bot.flows.fields import Place, Text
from bot.flows.form import Answers, Field
from bot.flows.session import FormSession
from bot.problem import Problem
from bot.reading.lexicon import any_of
from bot.reading.phones import read_phone
from bot.reading.reports.corrections import corrected_address, corrected_count, more_people
from bot.reading.reports.remarks import read_remarks
from bot.reading.reports.sentence import Reading
from storage.categories import EMIC_TYPES, Category

_NAME_FIRST = re.compile(
    r"\s*(\w{1,3}(?:先生|小姐|太太|女士|媽媽|伯伯|老師|老闆)|阿[^\W嬤公伯婆媽])[\s,，:：]"
)
_FULL_NAME = re.compile(
    rf"({any_of('voice.surnames')}[^\W\d在的是於]{{2}})"
)  # with the address straight after
_LITTLE_ELSE = 10  # characters beside an address, for a message to be only that address


def understand_report(session: FormSession, text: str) -> bool:
    reading = session.township.read(text, session.now)
    asking, correcting = session.asking, session.draft.focus is not None
    if isinstance(asking, Place) and _is_the_place(session, text, reading):
        vague = not (correcting or reading.address or reading.village or reading.latitude)
        lead = text.partition(reading.address)[0] if reading.address else ""
        words = text.removeprefix(lead) if lead.rstrip().endswith(("在", "是")) else text  # 地址是…
        session.answer("place", asking.parse(words, session) | ({"vague": True} if vague else {}))
        if not reading.danger and (correcting or not reading.sure):
            return True
    elif asking and not reading.danger and _plainly_answers(session, asking, text, reading):
        return False
    elif reading.latitude is not None and not (reading.category or reading.danger):
        session.answer("place", session.form["place"].parse(text, session))
        return True
    _keep(session, text, reading)
    _prefill(session, text, reading)
    return True


def understand_danger(session: FormSession, text: str) -> bool:
    """For a form that asks whether life is at risk: words that say so are its answer."""
    if (reading := session.township.read(text, session.now)).life_at_risk:
        session.guess("life_at_risk", True)
        _keep(session, text, reading)
    return reading.life_at_risk


def danger_unsettled(answers: Answers) -> bool:
    """Danger was inferred, and nobody has said yes or no."""
    certain = answers.get("category") == Category.TRAPPED
    return bool(answers.get("maybe_danger")) and "life_at_risk" not in answers and not certain


def doubt_danger(session: FormSession) -> None:
    """Makes certain danger only possible, for words that were not said to the bot."""
    _forget_trapped(session)
    session.answers.pop("life_at_risk", None)
    session.answers["maybe_danger"] = True


def settle_danger(session: FormSession, at_risk: bool) -> None:
    if not at_risk:
        _forget_trapped(session)
    elif "category" not in session.answers:
        session.guess("category", Category.TRAPPED.value)
    session.answer("life_at_risk", at_risk)


def _forget_trapped(session: FormSession) -> None:
    if session.answers.get("category") == Category.TRAPPED:
        del session.answers["category"]
        causes = {emic_type: kind.value for kind, emic_type in EMIC_TYPES.items() if kind != Category.OTHER}
        cause = causes.get(session.answers.get("cause", ""))
        session.guess("category", None if cause == Category.TRAPPED else cause)


def _is_the_place(session: FormSession, text: str, reading: Reading) -> bool:
    """Asked where, people also say what, how many, or to hurry. Then any place is taken out of the words."""
    if session.draft.focus:
        return not reading.chatter
    if (
        reading.sure
        or reading.danger
        or reading.caller
        or reading.phone
        or reading.all_clear
        or reading.corrects
    ):
        return False
    if reading.address:
        return len(text) - len(reading.address) <= _LITTLE_ELSE and not reading.pleads
    if reading.village or reading.latitude is not None:
        return True
    remarks = read_remarks(text)
    if reading.chatter or reading.pleads or reading.people or remarks.asks or read_phone(text):
        return False
    guided = "description" not in session.answers and not reading.category
    return guided or (remarks.locates and len(text) <= 2 * _LITTLE_ELSE and "description" in session.answers)


def _plainly_answers(session: FormSession, asking: Field, text: str, reading: Reading) -> bool:
    if asking.key in ("place", "description") or (asking.key == "category" and not session.draft.focus):
        return False
    if isinstance(asking, Text):
        return not (reading.sure or reading.phone or reading.address_kind == "house" or reading.corrects)
    if reading.address_kind == "house":  # and not the village that it names
        return False
    unanswered = (each for each in session.fields if each.distinctive and each.key not in session.answers)
    mistyped = (text.isdigit() and not read_phone(text)) or (
        session.draft.focus is not None and not reading.category
    )
    return mistyped or any(_parsed(session, field, text) is not None for field in (asking, *unanswered))


def _keep(session: FormSession, text: str, reading: Reading) -> None:
    """A cry for help is never refused for its length: the oldest words make room for it."""
    try:
        session.add_words(text)
    except Problem:
        field = session.form[session.form.catch_all or ""]
        if not (reading.danger and isinstance(field, Text)):
            raise
        whole = "\n".join(filter(None, [session.answers.get(field.key), text]))
        session.answers[field.key] = whole[-field.longest :]


def _prefill(session: FormSession, text: str, reading: Reading) -> None:
    answers, remarks = session.answers, read_remarks(text)
    _prefill_kind(session, text, reading)
    is_aside = (
        bool(session.draft.case_id) and (remarks.aside or remarks.rescuing) and not reading.life_at_risk
    )
    if not (
        is_aside
        or (
            session.life_at_risk
            and (remarks.freed or remarks.asks_status or remarks.rescuing)
            and session.draft.case_id
        )
    ):
        _prefill_danger(session, text, reading)
    if reading.depth_cm is not None:
        answers["depth_cm"] = reading.depth_cm  # water rises, so the latest word stands
    session.guess("village", reading.village)
    if reading.happened_at and "reported_at" not in answers and session.draft.case_id is None:
        session.guess("reported_at", reading.happened_at.isoformat())
    if remarks.real and "real" in answers:
        session.answer("real", True)
    if not (is_aside and "place" in answers):
        _prefill_place(session, text, reading)
    _prefill_caller(session, text, reading)
    answers["elsewhere"] = reading.elsewhere or answers.get("elsewhere", False)
    nothing_else = answers.get("description") == text.strip() and not (reading.sure or reading.danger)
    answers["no_incident"] = nothing_else and (reading.all_clear or remarks.asks)


def _prefill_kind(session: FormSession, text: str, reading: Reading) -> None:
    """With a house number, even an unsure guess stands: it is one press from being put right."""
    answers, kind = session.answers, reading.category
    plain_guess = reading.sure or (reading.address_kind == "house" and kind != Category.OTHER)
    if "category" not in answers:
        named = _parsed(session, session.form["category"], text)
        session.guess("category", kind.value if kind and plain_guess else named)
        answers["maybe"] = kind.value if kind else answers.get("maybe")
    elif kind and reading.sure and (reading.corrects or session.correcting) and not session.life_at_risk:
        answers["category"] = kind.value


def _prefill_danger(session: FormSession, text: str, reading: Reading) -> None:
    """New words outweigh an earlier "nobody is in danger". A head count falls only by a correction."""
    answers = session.answers
    if reading.danger and not session.life_at_risk:
        answers.pop("life_at_risk", None)
        answers["maybe_danger"] = True
    if reading.life_at_risk:
        session.guess("category", None if "category" in answers else Category.TRAPPED.value)
        session.guess("life_at_risk", True)  # which outlasts a change of category to the cause
    if reading.danger and reading.emic_type:
        answers.setdefault("cause", reading.emic_type)
    if session.life_at_risk or reading.danger:
        _prefill_people(session, text, reading)


def _prefill_people(session: FormSession, text: str, reading: Reading) -> None:
    known, is_the_first = session.answers.get("people"), session.answers.get("description") == text.strip()
    if reading.corrects or session.correcting:
        count = corrected_count(known, reading.people, text)
    elif (more := more_people(text)) and (session.draft.case_id or not is_the_first):
        count = (known or 1) + more
    else:
        count = max(reading.people or 0, known or 0)
    if count:
        session.answers["people"] = count


def _prefill_place(session: FormSession, text: str, reading: Reading) -> None:
    field, known, address = session.form["place"], session.answers.get("place"), reading.address
    village = {"village": reading.village} if reading.village else {}
    if reading.latitude is not None:
        session.answer("place", field.parse(text[: limits.TEXT_CHARACTERS], session))
    elif not known:
        session.guess("place", {"address": address} | village if address else None)
    elif (address or reading.corrects) and _replaces(session, known, text, reading):
        if known.get("vague") and address:
            _keep(session, known["address"], reading)
        elif not known.get("vague"):
            address = corrected_address(known.get("address", ""), address, text)
        if address:
            session.answers["place"] = field.merge(known, {"address": address} | village)


def _replaces(session: FormSession, known: dict[str, Any], text: str, reading: Reading) -> bool:
    """A stated address replaces a guess, and a more exact one a rough one. Directions replace nothing."""
    address, is_house = known.get("address", ""), reading.address_kind == "house"
    if known.get("vague") or known.get("outside") or session.correcting:
        return True
    if reading.corrects:
        is_all_it_says = len(text) - len(reading.address or "") <= _LITTLE_ELSE
        return reading.address_kind != "landmark" or "號" not in address or is_all_it_says
    return "號" not in address and (is_house or (not address and session.draft.case_id is None))


def _prefill_caller(session: FormSession, text: str, reading: Reading) -> None:
    """A clerk writes the caller's name first, with or without their phone."""
    if "caller" in {field.key for field in session.fields}:
        first = _NAME_FIRST.match(text) if session.answers.get("description") == text.strip() else None
        if reading.address and not first:
            first = _FULL_NAME.fullmatch(text.partition(reading.address)[0].strip())
        name = reading.caller or (first[1] if first and not session.draft.case_id else None)
        for key, fact in (("caller", name), ("caller_phone", reading.phone)):
            if fact and (key not in session.answers or reading.corrects or session.correcting):
                session.answers[key] = fact


def _parsed(session: FormSession, field: Field, text: str) -> Any:
    try:
        return field.parse(text, session)
    except Problem:
        return None
