"""Which answers can identify a resident. It goes by the kind of field, so a new form needs nothing here."""

from bot.flows.choices import Pick
from bot.flows.fields import Attachments, Day, IdNumber, Phone, Place, Text
from bot.flows.form import Answers, Field
from bot.flows.forms import every_form

_PERSONAL = (Text, Phone, IdNumber, Day, Attachments)
_COARSE = ("village", "outside")


def anonymous(form: str, answers: Answers) -> Answers:
    """Keeps numbers, choices, times and villages. Of an answer that is no longer declared, only a number."""
    fields, kept = _fields(form), {}
    for key, answer in answers.items():
        field = fields.get(key)
        if isinstance(field, Place):
            if coarse := {part: answer[part] for part in _COARSE if part in answer}:
                kept[key] = coarse
        elif isinstance(field, Pick) and _names_a_resident(key, answer):
            kept[key] = answer | {"name": ""}
        elif not isinstance(field, _PERSONAL) and (field or isinstance(answer, int | float)):
            kept[key] = answer
    return kept


def attachment_ids(form: str, answers: Answers) -> list[int]:
    keys = [key for key, field in _fields(form).items() if isinstance(field, Attachments)]
    return [each for key in keys for each in answers.get(key, [])]


def _names_a_resident(key: str, picked: dict[str, str]) -> bool:
    """A household, or a volunteer who is not on the roster. Other picks name staff, places or supplies."""
    return key == "household" or (key == "worker" and not picked["id"])


def _fields(form: str) -> dict[str, Field]:
    declared = every_form().get(form)
    return {field.key: field for field in declared.fields} if declared else {}
