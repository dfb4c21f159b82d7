"""A small file can unpack to gigabytes."""

import io

import pytest
from PIL import Image

from bot.problem import Problem
from bot.reading.photos import read_photo


@pytest.mark.parametrize(
    ("kind", "side", "options"), [("PNG", 10_900, {}), ("JPEG", 7200, {"progressive": True})]
)
def test_one_that_must_be_decoded_whole_is_refused_before_that(kind, side, options):
    Image.new("1", (side, side)).save(content := io.BytesIO(), kind, **options)
    with pytest.raises(Problem, match="too_many_pixels"):
        read_photo(content.getvalue())
