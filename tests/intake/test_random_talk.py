"""Messages in random order, with random pauses and no press: nothing goes unseen, and no rescue astray."""

import random

import pytest

from storage.attachments import Attachment
from storage.tellings import Telling
from tests.support.town import jpeg

ROADS = ["中山路", "中華路", "光復路", "復興路", "文苑路一段"]
ROUTINE = ["{}前面路樹倒了", "{}淹水到膝蓋", "{}招牌掉下來了"]
RESCUES = ["{}有2人受困", "{}阿嬤困在家裡出不來", "有人被水沖走了 在{}"]
ANOTHER = ["又有一個阿伯掉到大排裡面", "另外還有一戶3人受困"]
VAGUE = ["風真的很大", "請問沙包要去哪裡領", "阿財他家那邊很嚴重", "要帶繩子", "瓦斯味很重"]


@pytest.mark.parametrize("seed", range(12))
async def test_nothing_is_lost_and_no_rescue_takes_another_address(telegram_town, seed):
    town, chance, said, rescues = telegram_town, random.Random(seed), [], {}
    for n in range(8):
        address = f"{chance.choice(ROADS)}{11 + n}號"
        template = chance.choice([*ROUTINE, *RESCUES, *ANOTHER, *VAGUE, "早安", "photo"])
        words = (
            f"{template.format(address)} 〔{chr(0x7532 + n)}〕"
            if template not in ("早安", "photo")
            else template
        )
        await (town.chief.show(jpeg(n, (8, 8))) if words == "photo" else town.chief.say(words))
        said += [words] if words not in ("早安", "photo") else []
        if template in RESCUES:
            rescues[words] = address
        elif template in ANOTHER:
            rescues[words] = None
        await town.wait(seconds=chance.choice([0, 10, 60, 200, 2400]))
    await town.wait(minutes=3)

    cases, log = await town.cases(), await town.log()
    seen = "".join(message.text for chat in (town.duty.chat, town.group) for message in chat.messages)
    kept = seen + "".join(case.description for case in cases)
    assert [words for words in said if words not in kept] == []
    for photo in await town.read(Attachment.every):
        assert photo.case_id or (await town.read(Telling.with_attachment, photo.sender, photo.id)).is_seen
    for words, address in rescues.items():
        told_of = {line.case_id for line in log if words in line.words and line.kind != "case.maybe_related"}
        (case,) = [case for case in cases if words in case.description or case.id in told_of]
        assert case.life_at_risk
        assert case.address == address if address else not case.address or case.description.startswith(words)
