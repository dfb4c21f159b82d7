"""What `[[schedules]]` may say, and the calendar that it makes."""

from datetime import UTC, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.schedules import timetable
from bot.handlers.schedules.prompts import check_schedules
from bot.handlers.wiring import every_route
from bot.problem import Problem
from bot.township.atlas import area_of
from bot.township.config import Config
from bot.township.loading import load_township, write_settings
from bot.township.schedule_settings import Schedule
from bot.township.township import Township
from locales import wording
from storage.events import Event
from storage.folder import DataFolder
from tests.support.town import START, edit_settings


def loaded(path, old="", new="", language="zh-TW"):
    folder = DataFolder(path)
    write_settings(folder, "彰化縣北斗鎮", language)
    edit_settings(folder, old, new)
    every_route()
    check_schedules(township := load_township(folder))
    return township


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('form = "damage_summary"', 'form = "damages"', "schedules.0.form：沒有「damages」"),
        ('form = "damage_summary"', 'form = "report"', "schedules.0.form：只能是"),
        ('units = ["衛生組"]', 'units = ["衛生所"]', "schedules.1.units.0：units 裡沒有「衛生所」"),
        (
            "[[schedules]]  ",
            '[reports.checklists]\n"工物組" = ["沙包"]\n[[schedules]]',
            "units 裡沒有「工物組」",
        ),
        ('units = ["衛生組"]', 'villages = ["七星村"]', "是不是「七星里」"),
        ('units = ["衛生組"]', "", "schedules.1：要用 units"),
        ('at = ["17:00"]', 'at = ["25:00"]', "schedules.0.at.0：「25:00」不是時間"),
        ('at = ["17:00"]', 'at = ["17:00"]\nevery_hours = 2', "只能寫一種"),
        ('at = ["17:00"]', 'after = "event.opened"', "要一起寫"),
        ('after = "event.opened"', 'after = "opening"', "schedules.4.after"),
        ('yearly = "05-10"', 'yearly = "02-29"', "schedules.3.yearly"),
    ],
)
def test_a_mistake_is_reported_with_its_key(tmp_path, old, new, said):
    with pytest.raises(Problem) as caught:
        loaded(tmp_path, old, new)
    assert said in caught.value.worded(wording("zh-TW"))


@pytest.mark.parametrize("written", ['"17:00"', '["１７：００"]', "[17:00:00]"])
def test_a_time_as_people_write_it(tmp_path, written):
    edited = loaded(tmp_path / "edited", 'at = ["17:00"]', f"at = {written}")
    assert edited.config.schedules == loaded(tmp_path / "english", language="en").config.schedules


@given(
    st.sampled_from([{"at": ["0:00", "6:00", "22:00"]}, {"every_hours": 2.5}, {"yearly": "8/11"}]),
    st.lists(st.integers(0, 96 * 4), max_size=8),
)
def test_no_round_is_skipped_or_doubled_wherever_the_sweeps_fall(when, quarters):
    township = Township(Config(township="", units=["民政組"], routing={}), area_of("彰化縣北斗鎮"))
    event = Event(name="", hazard="flood", level=1, opened_at=START)
    trigger = timetable.trigger_of(Schedule(form="readiness", units="all", **when), township, event)
    sweeps = [START.astimezone(UTC) + timedelta(minutes=15 * n) for n in sorted([0, *quarters, 96 * 4])]

    in_steps = [due for pair in pairwise(sweeps) for due in timetable.due_times(trigger, *pair)[:-1]]
    assert in_steps == timetable.due_times(trigger, sweeps[0], sweeps[-1])[:-1]
    assert in_steps
