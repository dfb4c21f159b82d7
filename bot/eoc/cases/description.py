"""A case's description for forms and the board, which have a place of their own for the caller, or none."""

from bot.reading.reports.callers import without_caller
from storage.cases import Case


def what_happened(case: Case) -> str:
    """The reporter's words without the caller's name and phone."""
    return without_caller(case.description, case.caller, case.caller_phone)
