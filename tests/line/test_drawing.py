"""How messages look on LINE, and the links behind their photos and files."""

import asyncio
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from bot.channels.base import Batch
from bot.channels.line.actions import tap
from bot.channels.line.drawing import Painter
from bot.chat import Button, Message, press, rows
from bot.web.files import FileLinks
from storage.outbox import Priority
from tests.support import line_messages
from tests.support.line import PUBLIC_URL, Refused
from tests.support.town import START, jpeg, township


class AnyLinks:
    def photo(self, path, made_at, *, preview=False):
        return f"{PUBLIC_URL}/files/{'x' * 40}/card/{path}"

    download = photo


PAINTER = Painter(AnyLinks(), "no address")
texts = st.builds(
    lambda piece, times: (piece * times)[:6000],
    st.text(max_size=20)
    | st.sampled_from(["🌊", "淹水\n", "王 0912345678\n", "https://a.example/%\n\n", " \n"]),
    st.sampled_from([1, 30, 3000]),
)
labels = st.text("里長A🌳", min_size=1, max_size=60)
buttons = st.one_of(
    st.builds(press, labels, st.just("do")),
    st.builds(Button, label=labels, url=st.just("https://a.example/七星里 1號")),
    st.builds(Button, label=labels, asks=st.sampled_from(["location", "camera", "album"])),
)
messages = st.builds(
    Message,
    title=texts,
    text=texts,
    buttons=st.lists(buttons, max_size=40).map(lambda some: rows(some, 3)),
    photos=st.integers(0, 60).map(lambda count: [f"photos/2026-08/{n}-0a0a0a0a.jpg" for n in range(count)]),
    gallery=st.booleans(),
    file=st.sampled_from([None, "outgoing/a.pdf"]),
)


@given(st.lists(messages, min_size=1, max_size=2))
def test_each_message_is_one_of_line_s_and_within_its_limits(some):
    parcel = Batch("line:U1", some, START)
    for drawn in (PAINTER.rich(parcel), PAINTER.plain(parcel)):
        assert len(drawn) == len(some)
        assert not list(line_messages.flaws(drawn))


def test_the_longest_message_keeps_all_its_words_and_buttons():
    text = "\n".join(f"115-{n:04} 路樹倒塌｜七星里中山路 陳里長 09000000{n % 100:02}" for n in range(100))
    message = Message(text=text, buttons=rows([press(f"115-{n:04}", "open", n) for n in range(40)], 3))
    shown = line_messages.shown(1, *PAINTER.rich(Batch("line:U1", [message], START)))
    assert shown.text == text
    assert len(shown.buttons) == 40


@pytest.mark.parametrize(
    ("line", "opened"),
    [
        ("地圖：https://maps.example/?q=23.8,120.5。", "https://maps.example/?q=23.8,120.5"),
        ("通報：陳里長 0912-345-678", "tel:0912345678"),
        ("接案：張隊長 0900000003 09:00", "tel:0900000003"),
        ("公所 04-8880000", "tel:048880000"),
        ("甲 0900000001、乙 0900000002", None),
        ("115-0001 23.0856291000", None),
    ],
)
def test_a_line_with_a_link_or_one_phone_number_can_be_tapped(line, opened):
    assert (tap(line) or {}).get("uri") == opened


async def test_a_card_has_its_buttons_in_the_bubble_and_says_enough_on_a_locked_phone(town):
    case = await town.chief.report("受困", "2人困在二樓")
    card = town.group.find(case.number, "核准")

    assert not card.quick_replies
    assert any("maps" in link for link in card.links)
    assert all(words in card.notification for words in (case.number, "七星里", "2人困在二樓"))
    assert "https" not in card.notification


async def test_the_phone_is_asked_for_a_place_by_quick_reply_and_by_a_button_that_stays(town):
    await town.chief.say("/report")
    (question,) = await town.chief.press("路樹")
    assert question.quick_replies == ["location"]
    assert question.links == ["https://line.me/R/nv/location/"]


async def test_the_camera_and_the_album_are_quick_replies(town):
    await town.approve(await town.chief.report())
    (question,) = await town.cleaner.fill("接案", "完成")
    assert question.quick_replies == ["camera", "cameraRoll"]


async def test_words_without_buttons_are_plain_text(town, line):
    await town.chief.say("/nonsense")
    assert line.requests[-1]["messages"][0]["type"] == "text"


async def test_a_card_that_line_refuses_goes_as_text_with_its_buttons(town, line, monkeypatch):
    answer = line._send

    async def without_flex(how, body, retry_key):
        if how == "push" and body["messages"][0]["type"] == "flex":
            raise Refused(400, "A message (messages[0]) in the request body is invalid")
        return await answer(how, body, retry_key)

    monkeypatch.setattr(line, "_send", without_flex)
    await town.chief.report("受困", "2人困在二樓")
    assert "postback" in town.rescuer.chat.find("2人困在二樓").quick_replies


async def test_a_photo_s_link_has_no_exif_cannot_be_altered_and_expires(town, line):
    exif = Image.Exif()
    exif[0x010F] = "a phone"
    await town.chief.report(photo=jpeg(size=(2000, 1500), exif=exif))
    (link,) = town.group.last.images

    await town.restart(days=6)
    status, _, body = await line.open(link)
    photo = Image.open(io.BytesIO(body))
    assert (status, photo.size, dict(photo.getexif())) == (200, (1024, 768), {})

    signed, _, name = link.partition("/card/")
    later = link.replace("/files/1", "/files/2")
    for altered in (f"{signed}/download/{name}", f"{signed}/card/township.toml", later):
        assert (await line.open(altered))[0] == 404

    await town.wait(days=1)
    assert (await line.open(link))[0] == 404


async def test_a_link_waits_for_a_picture_that_is_still_being_drawn(town, line):
    link = FileLinks(town.folder, PUBLIC_URL).photo("outgoing/map.jpg", town.clock.now())
    asyncio.get_running_loop().call_later(0.2, (town.folder.outgoing / "map.jpg").write_bytes, jpeg())
    assert (await line.open(link))[0] == 200


async def test_a_gallery_is_one_message_with_every_photo(town):
    await town.chief.say("/report")
    await town.chief.press("路樹")
    await town.chief.show(*[jpeg(n) for n in range(14)])
    await town.chief.fill("中山路一段1號", "送出")
    await town.commander.say(f"/case {(await town.case()).number}")

    (gallery,) = await town.commander.press("照片")
    assert len(set(gallery.images)) == 14


async def test_a_file_is_a_download_under_its_own_name(town, line):
    (town.folder.outgoing / "災情 #1 100%.pdf").write_bytes(b"%PDF")
    async with town.app.services.context() as context:
        message = Message(text="報表", file="outgoing/災情 #1 100%.pdf")
        await context.send(f"line:{town.duty.user}", message, Priority.REPLY)
    await town.settle()

    shown = town.duty.chat.last
    assert (shown.filename, shown.content) == ("災情 #1 100%.pdf", b"%PDF")
    _, headers, _ = await line.open(shown.source)
    assert headers["Content-Disposition"].startswith("attachment; filename*=UTF-8''%E7%81%BD")

    await town.wait(days=1)
    assert (await line.open(shown.source))[0] == 404


@pytest.mark.parametrize("public_url", [None, "http://eoc.invalid"])
async def test_without_an_https_address_the_card_still_goes_out(tmp_path, public_url):
    async with township(tmp_path, "line", public_url=public_url) as town:
        case = await town.chief.report(photo=jpeg())
        assert not town.group.find(case.number, "核准").images
        await town.commander.press("照片", town.group)
        assert "公開網址" in town.commander.chat
