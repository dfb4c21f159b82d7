"""Coordinates, however they are written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.reading.folding import fold
from bot.reading.places.positions import find_position
from bot.reading.places.twd97 import from_twd97, to_twd97, zone_of


def position(text, zone=121):
    found = find_position(fold(text), zone)
    return found and found[:2]


@pytest.mark.parametrize(
    "text",
    [
        "23.875, 120.525",
        "120.525 23.875",
        "樹倒了（２３．８７５，１２０．５２５）",
        "緯度:23.875 經度:120.525",
        "N23.875 E120.525",
        "23°52'30.0\"N 120°31'30.0\"E",
        "23°52′30″N, 120°31′30″E",
        "東經120度31分30秒 北緯23度52分30秒",
        "N23°52.5' E120°31.5'",
        "https://maps.google.com/?q=23.875,120.525",
        "https://www.google.com/maps/search/?api=1&query=23.875%2C120.525",
        "https://www.google.com/maps/@23.875,120.525,17z",
        "https://www.google.com/maps/place/北斗/@23.9,120.6,17z/data=!3m1!8m2!3d23.875!4d120.525",
        "https://www.google.com/maps/place/23%C2%B052'30.0%22N+120%C2%B031'30.0%22E",
        "https://maps.apple.com/?ll=23.875,120.525&q=Pin",
        "https://www.openstreetmap.org/?mlat=23.875&mlon=120.525#map=17/23.9/120.6",
        "geo:23.875,120.525",
        "google.com/maps/dir/23.87,120.52/23.875,120.525/@23.865,120.53,15z",
        "https://www.google.com/maps/dir//23.875,120.525",
        "https://www.google.com/maps/dir/?api=1&origin=23.9,120.6&destination=23.875,120.525",
        "https://www.google.com/maps/dir/23.9,120.6/北斗國小/@23.8,120.5,15z/data=!1m1!4e1!1m5!2m2!1d120.525!2d23.875",
    ],
)
def test_every_spelling_gives_the_same_point(text):
    assert position(text) == pytest.approx((23.875, 120.525))


@pytest.mark.parametrize(
    "text", ["https://maps.app.goo.gl/Abc123", "0912345678 8884166", "23.5K 1.5公尺", "23.875"]
)
def test_other_numbers_are_no_position(text):
    assert position(text) is None


def test_a_route_whose_end_is_only_named_has_no_position():
    assert position("https://www.google.com/maps/dir/23.87,120.52/北斗國小/@23.865,120.53,15z") is None
    assert position("https://www.google.com/maps/dir/?api=1&origin=23.9,120.6&destination=Beidou") is None


def test_a_full_plus_code_needs_no_township():
    for text in (
        "在7QM2VGCG+22",
        "https://plus.codes/7QM2VGCG+22",
        "https://maps.google.com/?q=7QM2VGCG%2B22",
    ):
        assert position(text) == pytest.approx((23.87006, 120.52506), abs=1e-5)
    assert [position(text) for text in ("VGCG+22", "8FVC9G8F+6X", "台1線200K+500")] == [None] * 3


def test_the_grid_starts_250_km_west_of_its_meridian():
    assert to_twd97(0, 121, 121) == pytest.approx((250_000, 0))
    assert to_twd97(24, 119, 119) == pytest.approx((250_000, 2_655_023), abs=1)
    assert [zone_of(county) for county in ("彰化縣", "澎湖縣", "金門縣", "連江縣")] == [121, 119, 119, 119]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.floats(22, 26), st.floats(-0.95, 1), st.sampled_from([119, 121]))
def test_a_point_on_the_grid_is_read_back_in_either_order(latitude, east, zone):
    point = pytest.approx((latitude, zone + east), abs=1e-5)
    x, y = to_twd97(latitude, zone + east, zone)
    assert from_twd97(x, y, zone) == point
    assert position(f"TWD97 X:{x:.2f} Y:{y:.2f}", zone) == point
    assert position(f"{y:.0f},{x:.0f}", zone) == point
