from pathlib import Path

import pytest

from bot.demo import scenes
from bot.demo.cast import CAST
from bot.demo.hints import COURSES
from bot.demo.progress import Progress
from bot.paperwork.map_outline import outline
from bot.township.atlas import area_of
from locales import LANGUAGES, wording
from tests.support.town import jpeg


async def test_every_phone_opens_on_an_answer_from_the_bot(visitor):
    for part in CAST:
        answers = [bubble["message"] for bubble in await visitor.chat(part.key) if not bubble["sender"]]
        assert answers[0]["menu"] or "119" in answers[0]["text"]
    assert "北斗鎮" in (await visitor.chat("group"))[-1]["message"]["title"]


async def test_a_card_is_edited_in_place_and_only_those_with_the_right_may_press(visitor):
    await visitor.report()
    card = (await visitor.chat("group"))[-1]
    assert "指揮官" in await visitor.press("cleaner", "核准", in_group=True)
    assert "已核准" in await visitor.press("deputy", "核准", in_group=True)
    edited = (await visitor.chat("group"))[-1]
    assert edited["id"] == card["id"]
    assert "黃主秘" in edited["message"]["text"]


async def test_the_group_ignores_chatter_and_answers_a_mention(visitor):
    await visitor.act("say", part="duty", in_group=True, text="現況")
    assert (await visitor.chat("group"))[-1]["sender"] == "practice:duty"
    await visitor.act("say", part="duty", in_group=True, text="@eocbot 現況")
    assert "現況" in (await visitor.chat("group"))[-1]["message"]["title"]


async def test_a_moved_clock_makes_a_case_late_and_is_no_outage(visitor):
    await visitor.report()
    await visitor.act("skip", minutes=60)
    titles = " ".join(bubble["message"]["title"] for bubble in await visitor.chat("group"))
    assert "逾時" in titles
    assert "恢復" not in titles
    assert (await visitor.http.get("/healthz")).status == 200


async def test_hints_follow_a_trainee_who_strays(visitor):
    await visitor.act("say", part="neighbour", text="通報")
    assert await visitor.hint() == ("kind", "neighbour")
    await visitor.report("neighbour")
    await visitor.press("commander", "退回", in_group=True)
    await visitor.press("commander", "查無災情", in_group=True)
    assert await visitor.hint() == ("report", "chief")

    await visitor.report()
    for unit, hint in [("國軍組", ("redirect", "commander")), ("工務組", ("take", "builder"))]:
        await visitor.press("commander", "改派", in_group=True)
        await visitor.press("commander", unit, in_group=True)
        assert await visitor.hint() == hint

    await visitor.press("builder", "接案")
    await visitor.press("builder", "完成")
    assert await visitor.hint() == ("outcome", "builder")


async def test_a_photo_reaches_the_card_and_a_file_comes_back_under_its_own_name(visitor):
    await visitor.attach(jpeg(), part="chief", name="現場.jpg")
    await visitor.report()
    card = (await visitor.chat("group"))[-1]
    photo = await visitor.http.get(f"/practice/bubbles/{card['id']}/photos/0")
    assert photo.content_type == "image/jpeg"

    await visitor.attach(b"<script>", part="neighbour", name="../名冊.html")
    file = await visitor.http.get(f"/practice/bubbles/{(await visitor.chat('neighbour'))[-2]['id']}/file")
    assert await file.read() == b"<script>"
    assert (file.content_disposition.type, file.content_disposition.filename) == (
        "attachment",
        "../名冊.html",
    )


@pytest.mark.parametrize(
    ("act", "details", "cause"),
    [
        ("say", {"part": "nobody", "text": "hello"}, "part"),
        ("say", {"part": "chief", "text": "水" * 5000}, "text"),
        ("pin", {"part": "chief", "latitude": 120.5, "longitude": 23.8}, "latitude"),
        ("press", {"part": "chief", "bubble": 9999, "data": "menu"}, "bubble"),
        ("skip", {"minutes": -5}, "minutes"),
    ],
)
async def test_bad_input_is_refused_with_its_cause(visitor, act, details, cause):
    answer = await visitor.act(act, **details)
    assert answer.status == 400
    assert (await answer.text()).startswith(cause)


async def test_other_websites_are_refused(visitor):
    for headers in ({"Host": "rebound.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}):
        assert (await visitor.http.post("/practice/restart", headers=headers)).status == 403
        for path in ("/", "/practice/state", "/healthz"):
            assert (await visitor.http.get(path, headers=headers)).status == 403
    assert not visitor.room.over.is_set()
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert (await visitor.http.get("/", headers=link)).status == 200


async def test_a_trainee_who_closes_the_centre_early_is_led_to_open_it_again(visitor):
    assert (await visitor.act("course", course="another")).status == 400
    await visitor.act("course", course="event")
    for words in ("開設", "風災", "二級開設", "虛構颱風", "/send"):
        await visitor.act("say", part="commander", text=words)
    assert await visitor.hint() == ("acknowledge", "duty")
    await visitor.act("say", part="commander", text="撤除")
    await visitor.press("commander", "確定撤除")
    assert await visitor.hint() == ("activate", "commander")


async def follow_the_hints(visitor, until):
    """Types each example and presses each button, and returns the hints on the way."""
    followed = []
    while (hint := (await visitor.state())["hint"])["key"] != until:
        assert len(followed) < 20, followed
        followed.append(hint["key"])
        if hint["example"]:
            await visitor.act("say", part=hint["part"], text=hint["example"])
        else:
            await visitor.press(hint["part"], hint["button"], in_group=hint["phone"] == "group")
    return followed


@pytest.mark.parametrize("language", LANGUAGES)
async def test_three_rescues_share_a_boat_and_whoever_is_left_waits_again(visitor, language):
    await visitor.act("course", course="rescues")
    followed = await follow_the_hints(visitor, until="queue")
    assert followed[-8:] == [
        *("make_team", "join", "dispatch"),
        *("came_back", "partly", "how_many", "ending_send", "settle"),
    ]
    cases = sorted((await Progress.of(visitor.room)).cases, key=lambda case: case.rank)
    assert [(case.address, case.urgency, case.rescued, case.remaining) for case in cases] == [
        ("光復路36號", 1, 2, 1),
        ("光復路10號", 2, 0, 2),
        ("地政路12號", 3, 0, 2),
    ]
    assert all(case.is_waiting_rescue and not case.unsettled for case in cases)


async def test_a_crew_that_brings_everyone_out_is_sent_to_the_next_house(visitor):
    await visitor.act("course", course="rescues")
    await follow_the_hints(visitor, until="partly")
    await visitor.press("stranger", "全部救出")
    assert (await follow_the_hints(visitor, until="partly")) == ["dispatch", "came_back"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_story_and_the_cast_are_worded(language):
    steps = [step for course in COURSES.values() for step in course.steps]
    hints = [*(hint for step in steps for hint in step.hints), *(c.farewell for c in COURSES.values())]
    keys = [
        *(f"demo.page.course.{course}" for course in COURSES),
        *(f"demo.step.{step.key}" for step in steps),
        *(f"demo.hint.{hint.key}" for hint in hints),
        *(hint.button for hint in hints if isinstance(hint.button, str)),
        *(f"demo.cast.{part.key}" for part in CAST),
        *(f"demo.page.scene.{name}" for name in scenes.SCENES),
    ]
    assert [key for key in keys if key not in wording(language)] == []


def test_far_islands_do_not_shrink_the_map():
    west, south, east, north = outline(area_of("高雄市旗津區"))["bounds"]
    assert max(east - west, north - south) < 0.2


def test_the_scripts_never_write_markup():
    scripts = list((Path(scenes.__file__).parent / "static").glob("*.js"))
    assert scripts
    assert [script.name for script in scripts if "HTML" in script.read_text("utf-8")] == []


async def test_with_the_internet_cut_a_rescue_goes_by_sms_and_the_chat_catches_up(visitor):
    await visitor.act("internet", online=False)
    assert (await visitor.act("say", part="duty", in_group=True, text="有人嗎")).status == 503
    await visitor.act("say", part="chief", text="中山路100號房屋倒塌 2人受困")
    for _ in range(2):
        await visitor.act("skip", minutes=1)
    order = (await visitor.chat("rescuer"))[-1]
    assert order["by_sms"]
    assert "收到回1" in order["message"]["text"]
    await visitor.act("say", part="rescuer", text="1")
    assert "中山路" not in str(await visitor.chat("group"))
    await visitor.act("internet", online=True)
    await visitor.act("skip", minutes=1)
    assert any("接案：王" in bubble["message"]["text"] for bubble in await visitor.chat("group"))
