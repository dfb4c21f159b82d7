"""How a rescue ended, and what is added once everyone is out."""

from collections.abc import Callable

from bot.flows.choices import Choice
from bot.flows.fields import Attachments, Number, Text
from bot.flows.form import Answers, Form
from bot.flows.session import FormSession
from bot.reading.reports.rescue_words import read_ending
from storage.cases import Ending


def _ended(*endings: Ending) -> Callable[[Answers], bool]:
    return lambda answers: answers.get("ending") in endings


def guess_from(words: str, waiting: int) -> Answers:
    told = read_ending(words, waiting)._asdict()
    return {key: answer for key, answer in told.items() if answer}


def _understand(session: FormSession, text: str) -> bool:
    """An account in words fills the form in, for its writer to check and send."""
    if session.draft.focus or (
        session.asking and session.asking.key != "words" and session.asking.fits(text, session)
    ):
        return False
    for key, answer in guess_from(text, session.answers["waiting"]).items():
        session.guess(key, answer)
    session.add_words(text)
    return True


_WENT = ("shelter", "hospital", "relatives", "nearby")
_COUNTS = (1, 2, 3, 4, 5, 6)

ENDING = Form(
    "ending",
    (
        Choice("ending", tuple(Ending), worded_by="ending.button", required=True),
        Number("dead", presets=_COUNTS, least=1, most=9999, required=True, when=_ended(Ending.DEAD)),
        Number(
            "rescued",
            presets=(0, *_COUNTS),
            most=9999,
            required=True,
            when=_ended(Ending.PARTLY, Ending.DEAD),
        ),
        Choice(
            "taken_to", _WENT, when=lambda answers: answers.get("rescued") or _ended(Ending.RESCUED)(answers)
        ),
        Text("words", grows=True),
        Attachments("photos", asked=False),
    ),
    catch_all="words",
    understand=_understand,
)

AFTER_A_RESCUE = Form(
    "after_a_rescue",
    (
        Choice("taken_to", _WENT),
        Number("crew_size", presets=_COUNTS, most=9999),
        Number("vehicles", presets=(0, 1, 2, 3), most=999),
        Text("words", grows=True, asked=False),
        Attachments("photos", asked=False),
    ),
    catch_all="words",
)
