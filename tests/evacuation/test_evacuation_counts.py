"""However often villages report, each figure is the last one that its village gave."""

from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.evacuation import evacuations
from storage.entries import Entry
from storage.loss_kinds import EVACUEES
from tests.support.town import START

VILLAGES = ("七星里", "光復里", "大新里")
FIGURES = st.dictionaries(st.sampled_from(EVACUEES), st.integers(0, 500))


@given(st.lists(st.tuples(st.integers(1, 3), st.sampled_from(VILLAGES), FIGURES)))
def test_a_figure_is_the_last_given_under_any_order(reports):
    counts = [
        Entry(
            form=evacuations.COUNT,
            subject=f"{order}-{village}",
            answers=figures,
            event_id=1,
            author_id=1,
            made_at=START,
        )
        for order, village, figures in reports
    ]
    latest = evacuations.latest(counts)

    for village in VILLAGES:
        for key in EVACUEES:
            said = [figures[key] for _, where, figures in reports if where == village and key in figures]
            assert latest.get(village, {}).get(key) == (said[-1] if said else None)
