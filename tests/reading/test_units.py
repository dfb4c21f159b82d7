import pytest

from bot.reading.tables.units import match_unit

UNITS = ["民政組", "總務組", "工務組", "環保組", "治安組", "防救組", "電信維修組", "電力維修組"]


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        ("民 政 組", "民政組"),
        ("民政", "民政組"),
        ("民政課", "民政組"),
        ("北斗鎮公所民政課", "民政組"),
        ("清潔隊", "環保組"),
        ("建設課", "工務組"),
        ("北斗派出所", "治安組"),
        ("北斗消防分隊", "防救組"),
        ("台電", "電力維修組"),
        ("民正組", None),
        ("環保祖", None),
        ("維修組", None),
        ("人事室", None),
        ("組", None),
    ],
)
def test_a_unit_or_its_office(written, unit):
    assert match_unit(written, UNITS) == unit


def test_an_office_that_fits_two_units_is_no_match():
    assert match_unit("建設課", ["工務組", "搶修組"]) is None
