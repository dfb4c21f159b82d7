"""Where a message goes. Nothing here reads the database or changes anything.

`route` tries the rules in the order of `_RULES`, and the first that fits decides.
"""

from dataclasses import dataclass, replace
from datetime import timedelta
from enum import Enum, auto

from bot.eoc.intake import picking
from bot.eoc.intake.places import differ, overlap, same_house
from bot.eoc.intake.situation import Awaited, Begun, Known, Open, Setting, Told, Writer
from storage.categories import Category
from storage.tellings import Tie

RECENT = timedelta(minutes=10)  # for which the sender's last place is presumed
COLD, FORGOTTEN = timedelta(minutes=30), timedelta(hours=3)
_OUTRANK_A_FORM = frozenset(Awaited) - {Awaited.QUESTION, Awaited.CALLOUT, Awaited.REPORT_TITLE}


class To(Enum):
    ANSWER = auto()  # whatever asked for it
    FORM = auto()  # the form that the sender has open
    SMALL_TALK = auto()  # nobody
    TEAM = auto()  # the sender's team, as its position or its news
    TELLING = auto()  # a telling that is under way
    CASE = auto()  # one case, as news
    WHICH = auto()  # every case that it may be about, and the sender is asked which
    NEW = auto()  # a telling of its own


@dataclass(frozen=True)
class Route:
    to: To
    reason: str
    about: tuple[Known, ...] = ()  # for NEW: the sender's last place, if any
    tie: Tie | None = None
    presumed: bool = False  # for NEW: that place is taken as its own. Otherwise it is a hint
    detaches: bool = False  # for TELLING: it was taken for news of a case, and is a report after all


def route(told: Told, open_: Open) -> Route:
    for rule in _RULES:
        if found := rule(told, open_):
            return found
    return _new(told, open_, "nothing else fits")


def _answers_what_was_asked(told: Told, open_: Open) -> Route | None:
    """收到 is for a waiting rescue before it is for a callout."""
    if not open_.awaited or (
        open_.named and open_.awaited not in (Awaited.CASE_NUMBER, Awaited.TEXTED_ALARM)
    ):
        return None
    if open_.awaited in (Awaited.SHELTER_PIN, Awaited.LIST_PIN) and _placeless_rescues(open_):
        return None
    if open_.form and open_.awaited not in _OUTRANK_A_FORM:
        return None
    if (
        told.remarks.takes
        and open_.awaited is Awaited.CALLOUT
        and any(each.rescue for each in _orders(open_))
    ):
        return None
    return Route(To.ANSWER, "it answers what the bot asked")


def _names_its_case(told: Told, open_: Open) -> Route | None:
    named, form = open_.named, open_.form
    if not named or (form and not form.cold and (form.takes_numbers or form.case_id == named.case_id)):
        return None
    if _is_another_house(told, named):
        return Route(To.NEW, "it names a case, but tells of another house")
    if named.case_id:
        return Route(To.CASE, "a quote, a number or a button names the case", (named,), Tie.CERTAIN)
    return Route(To.TELLING, "it quotes their own report", (named,))


def _gives_an_awaited_place(told: Told, open_: Open) -> Route | None:
    """A rescue that lacks a place comes before anything else that the sender is doing."""
    if not told.is_only_a_place or told.begun or (open_.form and open_.form.asks_for_words and told.text):
        return None
    placeless = [each for each in open_.told_of if not (each.placed or each.ended)]
    rescues = _placeless_rescues(open_)
    others = [] if open_.form else [each for each in placeless if each.described and each.gap <= COLD]
    current = open_.telling
    if current and not (current.placed or current.is_news or open_.form) and current.gap <= open_.quiet:
        rescues = [current]
    return _go_on(rescues or others, "it is the place that was asked for") if rescues or others else None


def _is_of_their_team(told: Told, open_: Open) -> Route | None:
    """A crew's pin is where the crew is, and words that are about no case or incident are its news."""
    if not (open_.in_a_team and open_.setting is Setting.DIRECT) or told.begun:
        return None
    if open_.telling and not open_.telling.is_news and open_.telling.gap <= open_.quiet:
        return None
    if told.where.position and not told.text:
        return Route(To.TEAM, "it is where their team is")
    is_an_incident = told.surely_tells_of_incident and (told.is_of_danger or bool(told.where))
    is_plain = told.text and not (told.attached or told.is_small_talk or is_an_incident or open_.form)
    if not is_plain or told.where.number or told.corrects or picking.pick(told, open_.cases):
        return None
    is_of_a_case = any(each.is_at_hand for each in open_.cases) and (
        told.remarks.is_of_the_work or told.goes_on
    )
    return None if is_of_a_case else Route(To.TEAM, "it is their team's news")


def _fills_the_open_form(told: Told, open_: Open) -> Route | None:
    """A form that was left open, or that asks for something else, must not swallow an incident."""
    form = open_.form
    if not form or told.begun:
        return None
    if form.takes_floods and told.tells_of_incident and told.where:
        is_a_home = told.reading.category == Category.FLOOD and not told.is_of_danger
        return Route(To.FORM, "the next home of a survey") if is_a_home else None
    if form.cold and told.tells_of_incident and (told.is_of_danger or told.where):
        return None
    if told.where.number and told.reading.sure and not (form.asks_for_words or told.remarks.rescuing):
        about = next((each for each in open_.cases if each.case_id == form.case_id), None)
        if not about or not overlap(about.where, told.where):
            return None
    return Route(To.FORM, "a form is open")


def _takes_an_order(told: Told, open_: Open) -> Route | None:
    if not (told.remarks.takes and (orders := _orders(open_))) or open_.setting is not Setting.DIRECT:
        return None
    return _among([each for each in orders if each.rescue] or orders, "it takes an order")


def _is_small_talk(told: Told, open_: Open) -> Route | None:
    return Route(To.SMALL_TALK, "it says nothing") if told.is_small_talk and not told.begun else None


def _is_about_the_groups_rescue(told: Told, open_: Open) -> Route | None:
    """Neighbours put a house number right, or say how to get in, and name no case."""
    if told.surely_tells_of_incident or told.begun:
        return None
    is_more = told.is_aside or told.remarks.refers_back
    about = [
        each
        for each in open_.in_the_group
        if is_more or told.where.is_bare or told.where.roads.keys() & each.where.roads.keys()
    ]
    is_placed = about and all(each.placed for each in about) and not (told.corrects and about[0].told)
    return (
        _picked(_among(about, "it is about a rescue that this group has just told of")) if is_placed else None
    )


def _goes_on_with_the_telling(told: Told, open_: Open) -> Route | None:
    current, whole = open_.telling, open_.whole
    if not current or (open_.quoted and told.where and current.placed):  # what is quoted has its own place
        return None
    if current.is_empty and told.begun is not Begun.NEXT_IN_A_LIST:
        is_theirs = current.gap <= COLD and not _is_another_house(told, current)
        return Route(To.TELLING, "they were asked to tell it", (current,)) if is_theirs else None
    if current.is_news:
        is_a_report = (
            whole and whole.where and whole.tells_of_incident and not (whole.goes_on or told.is_a_report)
        )
        if (
            is_a_report
            and whole
            and current.tie is not Tie.CERTAIN
            and not overlap(current.where, whole.where)
        ):
            return Route(To.TELLING, "with this, what seemed news is a report", (current,), detaches=True)
        return None
    picked = picking.pick(told, [*open_.told_of, *open_.cases]) if told.remarks.points else None
    if picked and picked != current and picked.telling_id and not picked.case_id:
        return Route(To.TELLING, "its words pick an earlier telling", (picked,))
    is_elsewhere = told.says_another or _is_another_house(told, current)
    if open_.role is Writer.STRANGER and current.in_danger and not is_elsewhere:
        return (
            Route(To.TELLING, "a stranger's cry is still at the desk", (current,))
            if current.gap <= FORGOTTEN
            else None
        )
    if (picked and picked != current) or _is_another(told, current, open_.quiet):
        return None
    return Route(To.TELLING, "it goes on with the telling", (current,))


def _is_at_a_known_house(told: Told, open_: Open) -> Route | None:
    """One house has one rescue, however many people tell of it."""
    there = [each for each in open_.cases if same_house(each.where, told.where) and not each.ended]
    there = [each for each in there if each.is_theirs or not told.where.is_bare]
    is_more = not told.tells_of_incident or told.goes_on
    fitting = [each for each in there if each.rescue] or [
        each for each in there if (each.is_theirs or is_more) and not told.is_another_kind(each)
    ]
    if not fitting and told.reading.phone and (told.reading.corrects or not told.where):
        fitting = [each for each in open_.cases if told.reading.phone in each.caller and not each.ended]
    if not fitting or told.remarks.other_household or told.begun is Begun.FORWARD:
        return None
    return _among(fitting, "there is a case at that house, or from that phone")


def _is_a_new_report(told: Told, open_: Open) -> Route | None:
    if told.begun in (Begun.REPORT, Begun.CALL, Begun.FORWARD):
        return _new(told, open_, "they began a report")
    if told.says_another:
        return _new(told, open_, "they say that it is another")
    if (
        told.remarks.own_trouble
        and told.is_of_danger
        and any(each.held and each.rescue for each in open_.cases)
    ):
        return _new(told, open_, "the crew itself is in danger")
    if not told.where or told.corrects or told.is_aside:
        return None
    if any(overlap(each.where, told.where) and _is_likely(told, each, open_) for each in open_.cases):
        return None
    if any(told.may_be_a_slip_for(each) for each in _candidates(told, open_)):
        return None
    if told.tells_of_incident or told.where.number:
        return _new(told, open_, "it states another place")
    pinned = [each for each in _candidates(told, open_) if not each.held]
    is_far = told.where.position and pinned and all(differ(each.where, told.where) for each in pinned)
    return _new(told, open_, "the pin is far from their cases") if is_far else None


def _is_news_of_a_case(told: Told, open_: Open) -> Route | None:
    candidates = _candidates(told, open_)
    picked = picking.pick(told, _pickable(told, open_))
    if picked and picked.ended and not picked.held:
        return None
    if open_.telling and open_.telling.is_news and not open_.quotes_the_unknown and not picked:
        ongoing = [each for each in open_.cases if each.case_id == open_.telling.case_id]
        if ongoing and (open_.telling.tie is Tie.CERTAIN or ongoing[0] in candidates):
            picked, candidates = ongoing[0], ongoing if open_.telling.tie is not Tie.PICKED else candidates
    about = [picked] if picked else candidates
    if told.is_of_danger and not told.remarks.freed:
        is_somebody_new = told.remarks.introduces and not told.goes_on
        rescues = [each for each in about if each.rescue and (each.is_at_hand or not is_somebody_new)]
        is_the_only = len(about) == 1 and about == candidates and (picked or _is_fresh(told, about[0]))
        if not (rescues or is_the_only):
            is_of_the_same = told.remarks.not_done or not is_somebody_new
            if is_of_the_same and (finished := _follows_a_finished_rescue(told, open_)):
                return finished
            new = _new(told, open_, "it is danger, and at no rescue that we know")
            return replace(new, about=(picked,), presumed=True) if picked else new
        about = rescues or about
    elif told.reading.sure and not (picked or told.goes_on):
        about = [each for each in about if each.held or not told.is_another_kind(each)]
    if not about:
        return None
    found = _among(about, "the words pick the case" if picked else "it is what they have open")
    return _picked(found) if about != candidates else found


def _follows_a_finished_rescue(told: Told, open_: Open) -> Route | None:
    """Whoever reported it may be saying that someone was left behind."""
    finished = [each for each in open_.cases if each.told and each.just_finished]
    is_about_it = (
        not told.where and (told.is_of_danger or not told.reading.sure) and not told.is_a_general_question
    )
    return (
        _among(finished, "their rescue has just been finished")
        if finished and is_about_it and told.text
        else None
    )


_RULES = (
    _answers_what_was_asked,
    _names_its_case,
    _gives_an_awaited_place,
    _is_of_their_team,
    _fills_the_open_form,
    _takes_an_order,
    _is_small_talk,
    _is_about_the_groups_rescue,
    _goes_on_with_the_telling,
    _is_at_a_known_house,
    _is_a_new_report,
    _is_news_of_a_case,
    _follows_a_finished_rescue,
)


def _is_another(told: Told, current: Known, quiet: timedelta) -> bool:
    """Whether a message cuts the telling that is under way."""
    if told.begun is Begun.REPORT and not (told.text and current.described):
        return current.placed and current.described
    if told.begun in (Begun.CALL, Begun.NEXT_IN_A_LIST) or (
        current.forwarded != (told.begun is Begun.FORWARD) and (told.is_a_report or not current.forwarded)
    ):
        return True
    if told.reading.phone and current.phone not in ("", told.reading.phone) and told.tells_of_incident:
        return not told.corrects  # the clerk's next caller
    if current.gap > quiet:  # it is over, unless this is the half that it lacks
        gives_the_place = told.where and not current.placed and not told.is_another_kind(current)
        says_what = not (told.where or current.described) and told.tells_of_incident
        is_related = says_what or (gives_the_place and not (current.in_danger and not told.is_of_danger))
        return not (is_related and current.gap <= (RECENT if says_what else COLD))
    if told.corrects or told.is_aside:
        return False
    if told.where.position and current.pinned and not told.text:
        return differ(current.where, told.where) and bool(current.case_id or not current.just_pinned)
    if current.placed and told.where.key and differ(current.where, told.where):
        is_a_second_house = bool(told.where.number and current.where.number) and not told.may_be_a_slip_for(
            current
        )
        is_a_second_incident = told.tells_of_incident and current.described and not told.goes_on
        return is_a_second_house or is_a_second_incident
    if _is_another_house(told, current) and not current.where.key:
        return True
    is_more_exact = bool(told.where.number) and not current.where.number and current.placed
    return current.described and (told.says_another or (is_more_exact and told.is_another_kind(current)))


def _is_another_house(told: Told, known: Known) -> bool:
    is_told = told.tells_of_incident and not told.corrects and not told.is_aside
    is_apart = differ(known.where, told.where) or (
        _is_only_pinned(known) and not _is_the_same_trouble(told, known)
    )
    return bool(is_told and told.where.number and known.placed and is_apart)


def _is_only_pinned(known: Known) -> bool:
    return known.pinned and not known.where.key and known.described


def _is_the_same_trouble(told: Told, known: Known) -> bool:
    if told.reading.adds_another:
        return False
    return known.in_danger if told.is_of_danger else told.reading.category == known.category


def _is_fresh(told: Told, known: Known) -> bool:
    return known.is_at_hand or (told.remarks.refers_back and known.gap <= COLD)


def _is_likely(told: Told, known: Known, open_: Open) -> bool:
    """Whether words on the same road as a case are about it. One road can have many incidents."""
    if known.ended and not known.held:
        return False
    if told.where.number:
        return known.is_theirs and known.is_at_hand and not told.is_another_kind(known)
    if told.remarks.points or known.held or open_.role is Writer.DESK:
        return told.remarks.points or not told.is_another_kind(known)
    is_fresh = known.is_at_hand or (known.rescue and not told.remarks.introduces)
    return known.is_theirs and is_fresh and not told.is_another_kind(known)


def _candidates(told: Told, open_: Open) -> list[Known]:
    """The cases that words with no place of their own may be about."""
    live = [each for each in open_.cases if not each.ended or (each.held and told.may_follow_the_end)]
    if open_.setting is not Setting.DIRECT and not (told.is_of_danger or told.goes_on or told.corrects):
        return []
    if open_.role is Writer.DESK:
        live = [each for each in live if each.held or (each.told and told.corrects)]
    elif told.is_a_general_question or (told.reading.all_clear and not told.goes_on):
        live = [each for each in live if each.held or (each.rescue and each.is_at_hand)]
    at_hand = [each for each in live if each.is_at_hand]
    older = [each for each in live if each.told and (told.goes_on or told.corrects or each.rescue)]
    older = [each for each in older if each.gap <= FORGOTTEN or told.remarks.asks_status or told.corrects]
    return at_hand or older


def _pickable(told: Told, open_: Open) -> list[Known]:
    if open_.role is Writer.DESK and open_.setting is Setting.DIRECT:
        return list(open_.cases)
    if open_.setting is Setting.DIRECT:
        return [each for each in open_.cases if each.is_theirs]
    is_pointed = told.is_of_danger or told.corrects or told.remarks.points
    return [each for each in open_.cases if is_pointed and (each.is_theirs or each.rescue)]


def _placeless_rescues(open_: Open) -> list[Known]:
    return [
        each
        for each in open_.told_of
        if each.in_danger and each.gap <= FORGOTTEN and not (each.placed or each.ended)
    ]


def _orders(open_: Open) -> list[Known]:
    return [each for each in open_.cases if each.untaken and each.is_at_hand]


def _among(cases: list[Known], reason: str) -> Route:
    return (
        Route(To.CASE, reason, (cases[0],), Tie.ONLY)
        if len(cases) == 1
        else Route(To.WHICH, reason, (*cases,))
    )


def _picked(found: Route) -> Route:
    return replace(found, tie=Tie.PICKED) if found.tie else found


def _go_on(knowns: list[Known], reason: str) -> Route:
    """With the latest, which is the one that the bot last asked about."""
    known = knowns[0]
    if known.telling_id and not known.is_news:
        return Route(To.TELLING, reason, (known,))
    return _among([each for each in knowns if each.case_id], reason)


def _new(told: Told, open_: Open, reason: str) -> Route:
    last = min(
        (
            each
            for each in (*open_.told_of, *open_.cases, *open_.overheard)
            if each.placed and each.is_near_them
        ),
        key=lambda each: (not each.is_at_hand, each.gap),
        default=None,
    )
    needs_one = not (told.where and told.text) or told.where.is_bare or told.remarks.ditto
    if (
        not last
        or not needs_one
        or told.is_a_general_question
        or last.gap > FORGOTTEN
        or told.begun in (Begun.CALL, Begun.FORWARD)
    ):
        return Route(To.NEW, reason)
    is_theirs = open_.role is not Writer.DESK or told.where.is_bare
    presumed = (
        is_theirs
        and not told.where.position
        and (last.is_at_hand or told.where.is_bare)
        and not told.remarks.moved_on
    )
    says_something = told.tells_of_incident or told.where.is_bare or told.reading.category != Category.OTHER
    return Route(
        To.NEW, reason, (last,), presumed=presumed and says_something and told.begun is not Begun.REPORT
    )
