"""The one pager behind every long list."""

import pytest

from bot.chat import press
from bot.handlers.core.paging import ListPage
from locales import wording


@pytest.mark.parametrize(
    ("everything", "asked", "items", "turns"),
    [
        ("", 3, "", []),
        ("ab", 0, "ab", []),
        ("abcde", -1, "ab", ["p:1"]),
        ("abcde", 1, "cd", ["p:0", "p:2"]),
        ("abcd", 2, "cd", ["p:0"]),  # the list has shrunk since the button was drawn
    ],
)
def test_any_page_number_gives_a_page_and_the_ways_to_its_neighbours(everything, asked, items, turns):
    page = ListPage(everything, asked, 2)
    assert page.items == list(items)
    assert [
        each.data for each in page.buttons(wording("en"), lambda label, to: press(label, "p", to))
    ] == turns
