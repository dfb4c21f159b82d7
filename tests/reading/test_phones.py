import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.reading.phones import read_phone, split_phones


@given(
    digits=st.integers(900_000_000, 999_999_999).map(str),
    prefix=st.sampled_from(
        ["0", "", "+886", "+886 ", "+886-0", "886", "(+886)", "+886 (0)", "０", "\u202a0"]
    ),
    gap=st.sampled_from(["", "-", " ", ".", "－", "–", "\xa0"]),
)
def test_a_mobile_number_however_it_is_written(digits, prefix, gap):
    written = prefix + gap.join([digits[:3], digits[3:6], digits[6:]])
    assert read_phone(written) == f"0{digits}"
    assert [read_phone(part) for part in split_phones(written)] == [f"0{digits}"]


@pytest.mark.parametrize(
    ("written", "phone"),
    [
        ("(04)888-0000", "048880000"),
        ("48880000", "048880000"),
        ("04-8880000 分機：12", "048880000#12"),
        ("04-8880000(分機12)", "048880000#12"),
        ("04-8880000轉12", "048880000#12"),
        ("02-2000-0000 ext. 5", "0220000000#5"),
        ("049-2000000", "0492000000"),
        ("0836-20000", "083620000"),
        ("900000001.0", "0900000001"),
        ("900,000,001", "0900000001"),
        ("090000001", None),
        ("8880000", None),
        ("9.00E+08", None),
        ("+81 90 0000 0000", None),
        ("中山路0900000001號", None),
    ],
)
def test_one_number(written, phone):
    assert read_phone(written) == phone


@pytest.mark.parametrize(
    "cell",
    [
        "04-8880000#12/0900-000-001",
        "04 888 0000 轉 12 0900 000 001",
        "(公)04-8880000分機12\n手機：0900000001",
        "04-8880000 ext 12 或 0900000001（夜間）",
    ],
)
def test_two_numbers_in_a_cell(cell):
    assert [read_phone(part) for part in split_phones(cell)] == ["048880000#12", "0900000001"]
