"""Puts a reporter's sentence to use: it is kept word for word, and fills in whatever it answers."""

from typing import Any

from bot import limits
from bot.flows.fields import Place, Text
from bot.flows.form import Field
from bot.flows.sheet import Sheet
from bot.problem import Problem
from bot.reading.phones import read_phone
from bot.reading.sentence import Reading
from storage.categories import Category


def understand_report(sheet: Sheet, text: str) -> bool:
    reading = sheet.township.read(text, sheet.now)
    asking, correcting = sheet.asking, sheet.draft.focus is not None
    tells_of_incident = reading.category is not None or reading.life_at_risk
    if isinstance(asking, Place) and _is_the_place(sheet, text, reading):
        vague = not (correcting or reading.address or reading.village or reading.latitude)
        sheet.answer("place", asking.parse(text, sheet) | ({"vague": True} if vague else {}))
        if not reading.life_at_risk and (correcting or not reading.sure):
            return True
    elif asking and not reading.life_at_risk and _plainly_answers(sheet, asking, text, reading):
        return False
    elif reading.latitude is not None and not tells_of_incident:
        sheet.answer("place", sheet.form["place"].parse(text, sheet))
        return True
    _keep(sheet, text, reading)
    _prefill(sheet, text, reading)
    return True


def understand_follow_up(sheet: Sheet, text: str) -> bool:
    if (reading := sheet.township.read(text, sheet.now)).life_at_risk:
        sheet.guess("life_at_risk", True)
        _keep(sheet, text, reading)
    return reading.life_at_risk


def _is_the_place(sheet: Sheet, text: str, reading: Reading) -> bool:
    """Asked where, people also say what, how many, or to hurry. Asked twice, nearly anything is where."""
    if sheet.draft.focus:
        return not reading.chatter
    located = reading.address or reading.village or reading.latitude is not None
    if not (reading.category or reading.life_at_risk):
        return bool(located) or not (reading.chatter or reading.pleads or reading.people or read_phone(text))
    if reading.sure or reading.life_at_risk:
        return False  # the sentence is kept, and any place is taken out of it
    return bool(located) or "description" in sheet.answers


def _plainly_answers(sheet: Sheet, asking: Field, text: str, reading: Reading) -> bool:
    if asking.key in ("place", "description") or (asking.key == "category" and not sheet.draft.focus):
        return False
    if isinstance(asking, Text):
        return not reading.sure
    unanswered = (each for each in sheet.fields if each.distinctive and each.key not in sheet.answers)
    mistyped = (text.isdigit() and not read_phone(text)) or (
        sheet.draft.focus is not None and not reading.category
    )
    return mistyped or any(_parsed(sheet, field, text) is not None for field in (asking, *unanswered))


def _keep(sheet: Sheet, text: str, reading: Reading) -> None:
    """A cry for help is never refused for its length: the oldest words make room for it."""
    key = sheet.form.catch_all or ""
    try:
        sheet.add_words(text)
    except Problem:
        if not reading.life_at_risk:
            raise
        whole = "\n".join(filter(None, [sheet.answers.get(key), text[: limits.TEXT_CHARACTERS]]))
        sheet.answers[key] = whole[-2 * limits.TEXT_CHARACTERS :]


def _prefill(sheet: Sheet, text: str, reading: Reading) -> None:
    answers = sheet.answers
    if "category" not in answers:
        named = _parsed(sheet, sheet.form["category"], text)
        sheet.guess("category", reading.category.value if reading.sure and reading.category else named)
        answers["maybe"] = reading.category and reading.category.value
    if reading.life_at_risk:
        sheet.guess("category", None if "category" in answers else Category.TRAPPED.value)
        answers.pop("life_at_risk", None)  # new words outweigh an earlier "nobody is trapped"
        sheet.guess("life_at_risk", True)  # and it outlasts a change of category to the cause
    if reading.life_at_risk and reading.emic_type:
        answers.setdefault("cause", reading.emic_type)
    sheet.guess("people", reading.people if sheet.life_at_risk else None)
    sheet.guess("depth_cm", reading.depth_cm)
    sheet.guess("village", reading.village)
    if reading.happened_at and "reported_at" not in answers:
        sheet.guess("reported_at", reading.happened_at.isoformat())
    _prefill_place(sheet, text, reading)


def _prefill_place(sheet: Sheet, text: str, reading: Reading) -> None:
    field, known = sheet.form["place"], sheet.answers.get("place")
    if reading.latitude is not None:
        sheet.answer("place", field.parse(text[: limits.TEXT_CHARACTERS], sheet))
    elif reading.address:
        found = {"address": reading.address} | ({"village": reading.village} if reading.village else {})
        if not known:
            sheet.guess("place", found)
        elif known.get("vague") or not known.get("address") or reading.corrects or sheet.correcting:
            if known.get("vague"):
                _keep(sheet, known["address"], reading)
            sheet.answers["place"] = field.merge(known, found)


def _parsed(sheet: Sheet, field: Field, text: str) -> Any:
    try:
        return field.parse(text, sheet)
    except Problem:
        return None
