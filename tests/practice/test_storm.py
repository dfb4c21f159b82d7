import asyncio
from datetime import timedelta

from bot.channels.practice.channel import GROUP
from bot.demo.hints import advice
from bot.demo.progress import Progress
from storage.cases import Case


async def test_a_storm_files_sixty_cases_and_the_group_sees_each_within_its_allowance(room):
    running = asyncio.create_task(room.run())
    room.storm.start(seconds=0)
    room.storm.start(seconds=0)  # a double press
    async with asyncio.timeout(120):
        while room.storm.raging and not running.done():
            await asyncio.sleep(0.1)
            room.skip(timedelta(seconds=0.5))
    room.end()
    await running

    async with room.services.database.snapshot() as db:
        cases = await Case.every(db)
    assert len(cases) == 60
    assert sum(case.life_at_risk for case in cases) == 6
    assert all(case.village and case.description and not case.incomplete for case in cases)

    posts = [bubble for bubble in room.transcript.since(room.opening) if bubble.chat == GROUP]
    shown = "\n".join(post.message.plain for post in posts)
    assert [case.number for case in cases if case.number not in shown] == []
    assert any("件案件" in post.message.title for post in posts)
    for first, twenty_first in zip(posts, posts[20:], strict=False):
        assert twenty_first.at - first.at >= timedelta(minutes=1)
    assert room.channel.pace(GROUP) is None
    assert advice(await Progress.of(room), room.township)["key"] == "digest"
