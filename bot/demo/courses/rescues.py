"""The third course: more rescues than boats, from the calls to the desk's word on whoever is left."""

from bot.demo.courses.course import Course, Hint, Lesson, only
from bot.demo.progress import Progress
from bot.township.township import Township
from storage.cases import Case, Ending

_CALLS = ("first_call", "second_call", "third_call")


def _calls(progress: Progress) -> list[Case]:
    """The rescues that were phoned in, which leaves out those of the first course."""
    return [case for case in progress.cases if case.life_at_risk and case.is_a_call]


def _waiting(progress: Progress) -> list[Case]:
    return sorted((case for case in _calls(progress) if case.is_waiting_rescue), key=lambda case: case.rank)


def _with_the_team(progress: Progress) -> list[Case]:
    team = progress.team
    return [case for case in progress.cases if team and case.team_id == team.id and case.is_open]


def _crew(progress: Progress) -> str | None:
    """The desk reports for a team that has nobody in the chat."""
    return (progress.team_member or "duty") if _with_the_team(progress) else None


def _asked_how_many(progress: Progress) -> str | None:
    part = progress.lacking("ending", "rescued")
    return part if part and progress.drafts[part].answers.get("ending") == Ending.PARTLY else None


def _two_people(township: Township) -> str:
    return township.t("form.ending.rescued.shown", number=2)


def _call(n: int) -> Hint:
    return Hint(_CALLS[n], only("duty", lambda p: len(_calls(p)) == n))


_SEND = Hint("call_send", lambda p: p.filling("relayed"), "flow.send")
# Each later step ends with these, for a trainee who has run out of rescues or disbanded the team.
_ANOTHER_CALL = (_SEND, Hint("another_call", "duty"))
_MAKE_A_TEAM = Hint("make_team", only("duty", lambda p: not p.team))
_DISPATCH = Hint(
    "dispatch",
    only("duty", _waiting),
    names=lambda p: {"number": _waiting(p)[0].number, "team": p.team.name if p.team else ""},
)

_STEPS = (
    Lesson(
        "calls",
        lambda p: len(_calls(p)) >= len(_CALLS),
        (_SEND, _call(0), _call(1), Hint(_CALLS[2], "duty")),
    ),
    Lesson(
        "rank",
        lambda p: "case.ranked" in p.logged,
        (
            Hint("rank", only("duty", _waiting), names=lambda p: {"number": _waiting(p)[-1].number}),
            *_ANOTHER_CALL,
        ),
    ),
    Lesson(
        "team",
        lambda p: bool(p.logged & {"team.joined", "case.given"}),
        (_MAKE_A_TEAM, Hint("join", "stranger", names=lambda p: {"code": (p.team and p.team.code) or ""})),
    ),
    Lesson("dispatch", lambda p: "case.given" in p.logged, (_MAKE_A_TEAM, _DISPATCH, *_ANOTHER_CALL)),
    Lesson(
        "ending",
        lambda p: "case.unaccounted" in p.logged,
        (
            Hint("partly", lambda p: p.lacking("ending", "ending"), "ending.button.partly"),
            Hint("how_many", _asked_how_many, _two_people),
            Hint("ending_send", lambda p: p.filling("ending"), "flow.send"),
            Hint("came_back", _crew, names=lambda p: {"number": _with_the_team(p)[0].number}),
            _MAKE_A_TEAM,
            _DISPATCH,
            *_ANOTHER_CALL,
        ),
    ),
    Lesson(
        "settle",
        lambda p: "case.unaccounted" in p.logged and not any(c.unsettled and c.is_open for c in p.cases),
        (Hint("settle", "duty", "settle.again", in_group=True),),
    ),
)

COURSE = Course(_STEPS, Hint("queue", "duty"))
