"""The conversations benchmark finds the harm that there is, and names a line that it cannot read."""

import pytest

from benchmarks.conversations import judging, playing
from benchmarks.conversations.scripts import Incident, Script, Unreadable, read


async def test_a_rescue_is_judged_by_where_it_was_needed():
    say = [("chief", 0, "中華路120號2人受困")]
    script = Script(id="T1", say=say, new=[Incident(at="中華路120", life=True, people=2)])
    played = await playing.play(script)
    assert judging.judge(script, played).exact

    script.new[0].at = "中華路12"
    verdict = judging.judge(script, played)
    assert [harm.kind for harm in verdict.harms] == ["rescue missed", "wrong dispatch"]
    assert not verdict.exact


def test_a_wrong_line_is_named(tmp_path):
    (path := tmp_path / "talks.jsonl").write_text('\n{"id": "T1", "say": [["mayor", 0, "hello"]]}', "utf-8")
    with pytest.raises(Unreadable, match="line 2, say"):
        read([path])
