"""The replay benchmark reads untidy storms, and plays one to its end."""

import pytest

from benchmarks.replay import play, storms

STORM = """township,reported_at,place,latitude,longitude,emic_type,text,rescue,started_at,finished_at
彰化縣北斗鎮,2026-08-10 09:05:00,虛構路2號,x,,沒有這類,,1,2026-01-01 00:00:00,soon
彰化縣北斗鎮,2026-08-10 09:00:00,,,,,,,,
彰化縣北斗鎮,2026/8/10 9:07,,,,,虛構路4號淹水、虛構路8號淹水,1,,9999-12-31 23:59:59
彰化縣北斗鎮,yesterday,虛構路3號
"""


async def test_a_storm_with_empty_and_wrong_cells_is_played(tmp_path):
    (path := tmp_path / "storm.csv").write_text(STORM, "utf-8")
    run = await play(storms.read(path), "telegram")
    assert (run.cases, run.unheard) == (4, set())
    assert 0 < run.group_rings < run.group_messages


def test_a_file_that_is_no_storm_is_refused(tmp_path):
    (path := tmp_path / "storm.csv").write_text("a,b\n1,2\n", "utf-8")
    with pytest.raises(storms.Unreadable):
        storms.read(path)
