"""Voice messages, with a loopback stand-in for the transcription server."""

import asyncio

import pytest
from aiohttp import web

from bot.delivery.jobs import Jobs
from bot.doctor import other_sources
from bot.eoc.intake.tellings import RECORDING_WAIT
from bot.web.server import serving
from storage.attachments import Attachment
from storage.cases import Case
from storage.tellings import Telling
from tests.support.town import PLATFORMS, QIXING, township

on_every_platform = pytest.mark.parametrize("town", PLATFORMS, indirect=True)
CRY = "中華路70號有兩個人受困"


class Server:
    def __init__(self):
        self.words, self.requests, self.trouble = "", [], None
        self.converts = True  # if not, it is whisper.cpp without --convert

    async def answer(self, request):
        form = await request.post()
        self.requests.append(
            {**form, "file": form["file"].file.read(), "key": request.headers["Authorization"]}
        )
        form["file"].file.close()
        if not self.converts and not self.requests[-1]["file"].startswith(b"RIFF"):
            return web.json_response({"error": "failed to read audio data"})
        return await self.trouble() if self.trouble else web.json_response({"text": self.words})

    def fail(self, **how):
        async def trouble():
            return web.Response(**how)

        self.trouble = trouble


@pytest.fixture
def server():
    return Server()


@pytest.fixture
async def town(request, tmp_path, server):
    async with serving([web.post("/v1/audio/transcriptions", server.answer)], "127.0.0.1", 0) as port:
        settings = {"speech_url": f"http://127.0.0.1:{port}", "speech_model": "breeze", "speech_key": "k"}
        async with township(tmp_path, getattr(request, "param", "telegram"), **settings) as town:
            yield town


@pytest.fixture
def speak(server):
    async def speak(actor, words):
        server.words = words
        return await actor.speak()

    return speak


@on_every_platform
async def test_a_spoken_cry_is_a_rescue_and_everyone_sees_that_a_machine_heard_it(town, server, speak):
    assert f"機器聽寫：「{CRY}」" in await speak(town.chief, CRY)
    [request] = server.requests
    assert (request["model"], request["key"], request["file"][:4]) == ("breeze", "Bearer k", b"OggS")
    assert "七星里" in request["prompt"]

    await town.wait(seconds=30)
    [case] = await town.cases()
    assert (case.life_at_risk, case.people, case.address) == (True, 2, "中華路70號")
    for chat in (town.group, town.rescuer.chat):
        assert f"機器聽寫：{CRY}" in chat
    assert f"機器聽寫：{CRY}" in town.duty.chat.find("請聽聽看")


@pytest.mark.parametrize("sent", [False, True])
@pytest.mark.parametrize("words", ["說錯了，是中華路17號，只有一個人受困", "沒有人受困，不用來了", "取消"])
async def test_it_lowers_nothing_that_was_stated(town, speak, words, sent):
    await town.chief.fill("中華路70號有3人受困", *["送出"] * sent)
    await speak(town.chief, words)
    await town.wait(seconds=30)
    case = (await town.cases())[0]
    assert (case.life_at_risk, case.is_open, case.people, case.address) == (True, True, 3, "中華路70號")
    assert words in town.duty.chat


async def test_danger_in_a_crews_note_makes_it_a_rescue(town, speak):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成")
    assert "機器聽寫" in await speak(town.cleaner, "樹下面有一個人受困")
    assert town.rescuer.chat.find("樹下面有一個人受困", "接案")


async def test_two_incidents_in_one_recording_are_two_reports(town, speak):
    await speak(town.chief, f"復興路5號路樹倒了，另外{CRY}")
    await town.wait(seconds=30)
    assert {case.address: case.life_at_risk for case in await town.cases()} == {
        "復興路5號": False,
        "中華路70號": True,
    }


@pytest.mark.parametrize("sent", [False, True])
async def test_it_raises_a_routine_report(town, speak, sent):
    await town.chief.fill("中華路70號淹水", *["送出"] * sent)
    assert "機器聽寫" in await speak(town.chief, "裡面有兩個人受困")
    await town.wait(seconds=30)
    [case] = await town.cases()
    assert (case.life_at_risk, case.people) == (True, 2)


@pytest.mark.parametrize("sent", [False, True])
async def test_danger_at_another_house_is_a_report_of_its_own(town, speak, sent):
    await town.chief.fill("復興路5號路樹倒了", *["送出"] * sent)
    await speak(town.chief, CRY)
    await town.wait(seconds=30)
    assert {(case.address, case.life_at_risk) for case in await town.cases()} == {
        ("復興路5號", False),
        ("中華路70號", True),
    }
    [recording] = await town.read(Attachment.every)
    assert (await town.read(Case.get, recording.case_id)).life_at_risk


async def test_one_freed_does_not_hide_another_who_is_not(town, speak):
    await town.chief.fill("復興路5號路樹倒了", "送出")
    await speak(town.chief, "車裡一個人已經救出來了 還有一個被壓住")
    assert (await town.case()).life_at_risk


async def test_a_pin_stands_beside_the_words(town, speak):
    await town.chief.share(*QIXING)
    await speak(town.chief, "這裡有人受困")
    await town.wait(seconds=30)
    case = await town.case()
    assert (case.latitude, case.life_at_risk) == (QIXING[0], True)


async def test_a_strangers_cry_goes_to_the_desk_and_is_not_dispatched_unasked(town, speak):
    await speak(town.stranger(), CRY)
    assert town.duty.chat.find(CRY, "派出救援")
    await town.wait(seconds=20)
    assert "請聽聽看" in town.duty.chat
    await town.wait(minutes=10)
    assert not await town.cases()


async def test_a_hanging_server_delays_no_recording(town, server):
    asked, answer = asyncio.Event(), asyncio.Event()

    async def slowly():
        asked.set()
        await answer.wait()
        return web.json_response({"text": CRY})

    server.trouble = slowly
    speaking = asyncio.create_task(town.chief.speak())
    await asked.wait()
    town.clock.advance(RECORDING_WAIT)
    for worker in [each for each in town.app.workers if not isinstance(each, Jobs)] * 2:
        worker.wake()
        await worker.drain()
    assert "請聽聽看" in town.duty.chat
    answer.set()
    await speaking
    assert (await town.case()).life_at_risk


async def test_a_busy_server_is_asked_again(town, server, speak):
    server.fail(status=503)
    await speak(town.chief, CRY)
    server.trouble = None
    await town.wait(seconds=20)
    await town.wait(seconds=20)
    assert (await town.case()).life_at_risk


@pytest.mark.parametrize(
    "how", [{"status": 403}, {"status": 503}, {"text": "<html>"}, {"text": '{"text": 1}'}]
)
async def test_a_failing_server_is_told_once_and_the_recording_still_comes(town, server, how):
    assert [finding.level for finding in await other_sources.check(town.settings)] == ["ok"]
    server.fail(**how)
    await town.chief.speak()
    await town.neighbour.speak()
    await town.wait(seconds=20)
    assert sum("請聽聽看" in message for message in town.duty.chat.since()) == 2
    await town.wait(minutes=6)
    assert sum("沒能轉成文字" in message for message in town.duty.chat.since()) == 1
    [finding] = await other_sources.check(town.settings)
    assert finding.level == "warning"
    assert "EOCBOT_SPEECH_URL" in finding.worded(town.app.services.township.t)


async def test_doctor_sends_what_phones_record_and_shows_the_servers_own_error(town, server):
    await other_sources.check(town.settings)
    opus, m4a = (request["file"] for request in server.requests)
    assert (b"OpusHead" in opus, m4a[4:8]) == (True, b"ftyp")
    server.converts = False
    [finding] = await other_sources.check(town.settings)
    shown = finding.worded(town.app.services.township.t)
    assert all(words in shown for words in ("failed to read audio data", "--convert"))


async def test_a_named_noise_is_cut_out_of_speech(town, speak):
    assert "機器聽寫：「七星里 (70號)」" in await speak(town.chief, "（風聲）七星里 (70號)\ufffd")


@pytest.mark.parametrize(
    "words", ["", "這裡是彰化縣北斗鎮，有", "(沾水) [BLANK_AUDIO]…\ufffd", "光復里、七星里"]
)
async def test_silence_is_left_to_a_listener(town, speak, words):
    assert "機器聽寫" not in await speak(town.chief, words)
    await town.wait(seconds=20)
    assert await town.read(Telling.waiting)
