"""Puts a reporter's sentence to use: it is kept word for word, and fills in whatever it answers."""

from typing import Any

from bot import limits
from bot.flows.fields import Place, Text
from bot.flows.form import Field
from bot.flows.session import FormSession
from bot.problem import Problem
from bot.reading.phones import read_phone
from bot.reading.sentence import Reading
from storage.categories import Category


def understand_report(session: FormSession, text: str) -> bool:
    reading = session.township.read(text, session.now)
    asking, correcting = session.asking, session.draft.focus is not None
    tells_of_incident = reading.category is not None or reading.life_at_risk
    if isinstance(asking, Place) and _is_the_place(session, text, reading):
        vague = not (correcting or reading.address or reading.village or reading.latitude)
        session.answer("place", asking.parse(text, session) | ({"vague": True} if vague else {}))
        if not reading.life_at_risk and (correcting or not reading.sure):
            return True
    elif asking and not reading.life_at_risk and _plainly_answers(session, asking, text, reading):
        return False
    elif reading.latitude is not None and not tells_of_incident:
        session.answer("place", session.form["place"].parse(text, session))
        return True
    _keep(session, text, reading)
    _prefill(session, text, reading)
    return True


def understand_follow_up(session: FormSession, text: str) -> bool:
    if (reading := session.township.read(text, session.now)).life_at_risk:
        session.guess("life_at_risk", True)
        _keep(session, text, reading)
    return reading.life_at_risk


def _is_the_place(session: FormSession, text: str, reading: Reading) -> bool:
    """Asked where, people also say what, how many, or to hurry. Asked twice, nearly anything is where."""
    if session.draft.focus:
        return not reading.chatter
    located = reading.address or reading.village or reading.latitude is not None
    if not (reading.category or reading.life_at_risk):
        return bool(located) or not (reading.chatter or reading.pleads or reading.people or read_phone(text))
    if reading.sure or reading.life_at_risk:
        return False  # the sentence is kept, and any place is taken out of it
    return bool(located) or "description" in session.answers


def _plainly_answers(session: FormSession, asking: Field, text: str, reading: Reading) -> bool:
    if asking.key in ("place", "description") or (asking.key == "category" and not session.draft.focus):
        return False
    if isinstance(asking, Text):
        return not reading.sure
    unanswered = (each for each in session.fields if each.distinctive and each.key not in session.answers)
    mistyped = (text.isdigit() and not read_phone(text)) or (
        session.draft.focus is not None and not reading.category
    )
    return mistyped or any(_parsed(session, field, text) is not None for field in (asking, *unanswered))


def _keep(session: FormSession, text: str, reading: Reading) -> None:
    """A cry for help is never refused for its length: the oldest words make room for it."""
    key = session.form.catch_all or ""
    try:
        session.add_words(text)
    except Problem:
        if not reading.life_at_risk:
            raise
        whole = "\n".join(filter(None, [session.answers.get(key), text[: limits.TEXT_CHARACTERS]]))
        session.answers[key] = whole[-2 * limits.TEXT_CHARACTERS :]


def _prefill(session: FormSession, text: str, reading: Reading) -> None:
    answers = session.answers
    if "category" not in answers:
        named = _parsed(session, session.form["category"], text)
        session.guess("category", reading.category.value if reading.sure and reading.category else named)
        answers["maybe"] = reading.category and reading.category.value
    if reading.life_at_risk:
        session.guess("category", None if "category" in answers else Category.TRAPPED.value)
        answers.pop("life_at_risk", None)  # new words outweigh an earlier "nobody is trapped"
        session.guess("life_at_risk", True)  # and it outlasts a change of category to the cause
    if reading.life_at_risk and reading.emic_type:
        answers.setdefault("cause", reading.emic_type)
    session.guess("people", reading.people if session.life_at_risk else None)
    session.guess("depth_cm", reading.depth_cm)
    session.guess("village", reading.village)
    if reading.happened_at and "reported_at" not in answers:
        session.guess("reported_at", reading.happened_at.isoformat())
    _prefill_place(session, text, reading)


def _prefill_place(session: FormSession, text: str, reading: Reading) -> None:
    field, known = session.form["place"], session.answers.get("place")
    if reading.latitude is not None:
        session.answer("place", field.parse(text[: limits.TEXT_CHARACTERS], session))
    elif reading.address:
        found = {"address": reading.address} | ({"village": reading.village} if reading.village else {})
        if not known:
            session.guess("place", found)
        elif known.get("vague") or not known.get("address") or reading.corrects or session.correcting:
            if known.get("vague"):
                _keep(session, known["address"], reading)
            session.answers["place"] = field.merge(known, found)


def _parsed(session: FormSession, field: Field, text: str) -> Any:
    try:
        return field.parse(text, session)
    except Problem:
        return None
