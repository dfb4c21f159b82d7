"""Random people press what they see while the clock jumps."""

import random
import re

import pytest

from bot.eoc.cases import lateness
from bot.eoc.losses import tallies
from bot.eoc.rescues import teams
from locales import wording
from storage.cases import Case
from storage.deadlines import Deadline
from storage.people import Person
from storage.tellings import Telling
from tests.support.activation import open_event
from tests.support.town import spot

WORDS = [
    *("中華路{n}號2人受困", "中山路{n}號路樹倒了", "復興路{n}號淹水", "瓦斯味很重", "打錯了 是{n}號"),
    *("收到", "已到場", "需要吊車支援", "風停後處理", "簽到", "簽退", "取消", "送出", "{n}"),
    *("案件", "查案 中華路", "完成 {n}", "/case {n}", "更正 {n}"),
    *(
        "地政路{n}號3人受困",
        "派遣 {n} 二號艇",
        "優先 {n} 1",
        "待救名單",
        "小隊 二號艇",
        "救出1人",
        "沒看到人",
    ),
]
# These would end the story, or make files, which other tests look at.
AVOIDED = re.compile("撤除|表單|ODT|PDF|XLSX|選單|任務單|邀請|解散|移除|離開")


def _only_redraws(chat):
    """Telegram refuses an edit that changes nothing, so the answer to a doubled press is already there."""
    return chat.platform.calls["answerCallbackQuery"] > 0


async def check(db, township):
    """Every trapped person is waiting, with a crew, or has an outcome, and someone is asked after them."""
    for case in await Case.every(db):
        if case.life_at_risk and case.is_open:
            taker = await Person.find(db, case.taker_id)
            if case.team_id:
                assert case.status == "accepted", case
                assert await Deadline.of(db, teams.SILENCE, case.team_id), case
            else:
                assert lateness.awaited(case, township), case
                assert await Deadline.of(db, lateness.DEADLINE, case.id), case
            assert tallies.tally(await tallies.casualties_of(db, case))["trapped"] >= 1, case
            assert not case.hold
            assert not (taker and taker.removed)
        elif case.life_at_risk and case.done_at and case.status != "merged":
            assert case.ending, case
    for item in await Telling.waiting(db):
        assert await Deadline.of(db, "unconfirmed", item.id), item


@pytest.mark.parametrize(
    ("town", "seed"), [("telegram", 0), ("telegram", 1), ("telegram", 2), ("line", 3)], indirect=["town"]
)
async def test_nothing_breaks_and_nobody_is_left_unanswered(town, seed):
    chance, stale = random.Random(seed), wording("zh-TW")("chat.old_button")
    people = [
        town.commander,
        town.duty,
        town.duty,
        town.cleaner,
        town.builder,
        town.rescuer,
        town.chief,
        town.chief,
    ]
    await town.configure("surge_above = 12", "surge_above = 3")
    await open_event(town)
    await town.duty.say("小隊 新增 二號艇")
    for _ in range(120):
        actor, roll = chance.choice(people), chance.random()
        where = town.group if actor is town.commander and roll < 0.5 else actor.chat
        shown = [
            key
            for message in where.since()[-3:]
            for key in message.buttons
            if key.data and not AVOIDED.search(key.label)
        ]
        if roll < 0.05:
            await town.wait(minutes=chance.choice([1, 4, 30, 600]))
        elif roll < 0.1:
            assert await actor.share(*spot(chance.randrange(20)))
        elif roll < 0.7 and shown:
            turn = actor.chat.turn
            seen = await actor.press(key := chance.choice(shown), where)
            assert seen.text or actor.chat.turn > turn or _only_redraws(where), key
            assert stale not in seen, key
        else:
            words = chance.choice(WORDS).format(n=chance.randint(1, 6))
            assert await actor.say(words), words
        await town.read(check, town.app.services.township)

    cases = await town.cases()
    assert len(cases) > 2
    assert f"共 {sum(case.is_open for case in cases)} 件" in await town.deputy.say("案件")
    tallied = re.search(r"待核准 (\d+)・待接案 (\d+)・處理中 (\d+)", (await town.deputy.say("/status")).text)
    assert sum(map(int, tallied.groups())) == sum(case.is_open and not case.drill for case in cases)
