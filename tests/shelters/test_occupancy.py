"""Counting a shelter, against a simulation that knows where each family really is."""

from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.shelters.occupancy import Movement, balanced, replay
from tests.support.town import START

HEADS = st.fixed_dictionaries({"men": st.integers(0, 6), "women": st.integers(0, 6)})


def timed(steps):
    return [Movement(START + timedelta(minutes=n), kind, answers) for n, (kind, answers) in enumerate(steps)]


def together(families):
    return {key: sum(family[key] for family in families) for key in ("men", "women")}


@given(st.lists(st.tuples(st.sampled_from(["register", "crowd", "catch_up", "leave", "count"]), HEADS)))
def test_any_mix_of_counts_and_registrations_gives_the_true_number(moves):
    registered, unregistered, steps = [], [], []
    for move, family in moves:
        if move == "register":
            registered.append(family)
            steps.append(("arrived", family))
        elif move == "catch_up" and unregistered:
            registered.append(unregistered.pop(0))
            steps.append(("arrived", registered[-1] | {"counted": True}))
        elif move == "leave" and registered:
            steps.append(("left", registered.pop(0)))
        else:
            unregistered += [family] if move == "crowd" else []
            steps.append(("counted", together(registered + unregistered)))

    present = replay(timed(steps)).present

    assert {"men": present.men, "women": present.women} == together(registered + unregistered)


@given(st.lists(st.tuples(st.sampled_from(["arrived", "left", "counted"]), HEADS, st.booleans())))
def test_careless_records_still_add_up_and_never_go_below_zero(moves):
    inside, steps = [], []
    for kind, heads, counted in moves:
        if kind == "arrived":
            inside.append(heads)
        if kind != "left" or inside:
            steps.append((kind, inside.pop() if kind == "left" else heads | {"counted": counted}))

    occupancy = replay(timed(steps))

    assert min(occupancy.present) >= 0
    assert occupancy.arrived() - occupancy.left() == occupancy.present.total


@given(*[st.integers(0, 500)] * 4)
def test_a_report_balances_without_losing_anyone_who_came_or_went(previous, arrived, left, present):
    came, went = balanced(previous, arrived, left, present)

    assert previous + came - went == present
    assert came >= arrived
    assert went >= left
