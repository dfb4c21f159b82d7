import asyncio
import io
import random

import pytest
from PIL import Image, ImageColor

from bot.demo.storm import random_spot
from bot.eoc.centre import Centre
from bot.paperwork import map as drawing
from bot.paperwork.map_canvas import BY_URGENCY
from bot.paperwork.map_situation import Marker, Refuge, Situation, situation_of
from bot.township.loading import load_township, write_settings
from storage.cases import Urgency
from storage.categories import Category
from storage.folder import DataFolder
from storage.situation import OpenCases
from tests.support.activation import open_event
from tests.support.shelters import check_in, open_shelter
from tests.support.town import START, spot, township


def has_a_rescue_mark(content):
    """Above the legend, and allowing for JPEG."""
    image, ink = Image.open(io.BytesIO(content)).convert("RGB"), ImageColor.getrgb(BY_URGENCY[Urgency.URGENT])
    land = image.crop((0, 0, image.width, image.height * 4 // 5))
    near = [n for n, colour in land.getcolors(2**24) if max(map(abs, map(int.__sub__, colour, ink))) < 30]
    return sum(near) > 500


async def picture(town, message):
    assert message.kind == "photo"
    return message.content or (await town.platform.open(message.images[0]))[2]


@pytest.fixture
def drawn(monkeypatch):
    """The situation of each map that is drawn."""
    situations, draw = [], drawing.draw_map

    def noting(township, situation, now):
        situations.append(situation)
        return draw(township, situation, now)

    monkeypatch.setattr(drawing, "draw_map", noting)
    return situations


async def test_status_is_one_message_with_a_map_that_is_redrawn_only_when_it_changes(town, drawn):
    await town.chief.report()
    [first] = await town.commander.say("/status")
    assert "案件共 1 件" in first
    assert not has_a_rescue_mark(await picture(town, first))

    [again] = await town.duty.say("/status")
    assert await picture(town, again) == await picture(town, first)
    assert len(drawn) == 1

    await town.chief.report("受困", "2人受困", spot(40))
    [third] = await town.duty.say("/status")
    assert has_a_rescue_mark(await picture(town, third))


async def test_the_words_do_not_wait_for_the_map(telegram_town):
    town, turn = telegram_town, telegram_town.duty.chat.turn
    town.platform.text(town.duty.user, town.duty.user, "/status")
    await town.platform.deliver(town.app)
    await town.app.inbox.drain()
    await town.app.jobs.work()  # starts the job that reads the figures, and not the map's after it
    while not town.duty.chat.since(turn):
        await town.app.outbox.drain()
        await asyncio.sleep(0.01)
    [answer] = town.duty.chat.news()
    assert answer.kind == "text"

    await town.settle()
    assert answer.kind == "photo"
    assert "目前沒有案件" in answer
    assert not town.duty.chat.news()


async def test_words_too_long_for_a_caption_stay_whole(telegram_town, monkeypatch):
    async def long_part(context):
        return "雨" * 1200 + "完"

    monkeypatch.setitem(telegram_town.app.services.routes.status_parts, long_part, lambda *_: True)
    words, photo = await telegram_town.duty.say("/status")
    assert words.text.endswith("完")
    assert photo.kind == "photo"


async def test_on_line_it_costs_no_push(tmp_path):
    async with township(tmp_path, "line") as town:
        paid = len(town.platform.pushes)
        [answer] = await town.commander.say("/status", town.group)
        await town.wait(minutes=10)
        assert await picture(town, answer)
        assert len(town.platform.pushes) == paid


async def test_a_village_chief_gets_the_totals_but_not_where_other_peoples_cases_are(town, drawn):
    await town.neighbour.report()
    [answer] = await town.chief.say("/status")
    assert "案件共 1 件" in answer
    assert answer.kind == "text"
    assert not drawn


async def test_the_daily_summary_comes_with_a_map(town):
    await open_event(town, "0810豪雨", hazard="水災")
    await town.chief.report("受困", "3人受困", spot(5))
    await town.wait(hours=7, minutes=46)
    await town.commander.say("/late", town.group)  # on LINE, this fetches what was waiting
    await town.duty.press("直接送出", on="災情統計")
    await town.commander.say("/due", town.group)  # on LINE the group's copy rides on this answer
    for chat in (town.duty.chat, town.group):
        assert has_a_rescue_mark(await picture(town, chat.find("災情圖")))


async def test_a_drills_map_keeps_real_cases_apart(telegram_town):
    town = telegram_town
    await town.chief.report()
    await open_event(town, "演習", drill=True)
    await town.chief.report("淹水", "淹到膝蓋", spot(3))
    await open_shelter(town, "甲國小", town.neighbour)
    await check_in(town.neighbour, "虛構甲", 1, 2)
    await town.wait(minutes=11)

    now, place = town.clock.now(), town.app.services.township
    situation = await town.read(lambda db: situation_of(Centre(db, now, place), OpenCases()))
    assert [(each.category, each.urgency) for each in situation.spots] == [("flood", "late")]
    assert [(each.name, each.people) for each in situation.refuges] == [("甲國小", 3)]
    assert (situation.drill, situation.real_cases) == (True, 1)


@pytest.mark.parametrize(
    ("name", "language"),
    [("臺中市北屯區", "zh-TW"), ("澎湖縣白沙鄉", "en"), ("花蓮縣秀林鄉", "zh-TW"), ("高雄市旗津區", "zh-TW")],
)
def test_one_rescue_shows_among_two_thousand_cases(tmp_path, name, language):
    write_settings(folder := DataFolder(tmp_path), name, language)
    place, chance = load_township(folder), random.Random(0)
    pins = [random_spot(place.area, chance) for _ in range(2000)]
    spots = [
        Marker(
            chance.choice(list(Category)), chance.choice(["late", "routine"]), (p.latitude, p.longitude), None
        )
        for p in pins
    ]
    middle = place.area.villages[0].shape.representative_point()
    rescue = Marker(Category.TRAPPED, "rescue", (middle.y, middle.x), None)
    refuges = [Refuge("虛構國小", rescue.position, 9), Refuge("沒有座標", None, 0)]
    assert has_a_rescue_mark(drawing.draw_map(place, Situation([rescue, *spots], refuges, "颱" * 40), START))
