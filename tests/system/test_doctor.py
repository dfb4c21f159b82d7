"""`eocbot doctor` on a healthy township, and on one with each thing wrong."""

import asyncio
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from aiohttp import web
from pydantic import SecretStr

from bot.clock import Clock
from bot.doctor import env_file, platforms, trial
from bot.doctor.examination import examine
from bot.web.server import serving
from locales import LANGUAGES, wording
from storage.folder import DataFolder
from storage.inbox import Incoming
from tests.support import line, telegram
from tests.support.town import edit_settings, township
from tests.system.helpers import command, posix_only


@pytest.fixture
async def town(request, tmp_path):
    """Its clock starts at the real time, which is what the loopback servers tell."""
    async with township(tmp_path, getattr(request, "param", "telegram"), start=datetime.now(UTC)) as town:
        yield town


on_line = pytest.mark.parametrize("town", ["line"], indirect=True)


async def found(town, clock=None, **settings):
    """The level of each finding, by its key. Every one must be worded in every language."""
    findings = [each async for each in examine(town.settings.model_copy(update=settings), clock or Clock())]
    assert all(each.worded(wording(language)) for each in findings for language in LANGUAGES)
    return {each.key: each.level for each in findings}


async def faults(town, clock=None, **settings):
    return [key for key, level in (await found(town, clock, **settings)).items() if level == "fault"]


def answering(town, monkeypatch, **answers):
    usual = town.platform._answer
    monkeypatch.setattr(
        town.platform, "_answer", lambda method, fields: answers.get(method) or usual(method, fields)
    )


def ahead(**span):
    (clock := Clock()).advance(timedelta(**span))
    return clock


async def test_a_healthy_township_passes_without_a_message_a_poll_or_a_token_shown(town):
    town.platform.calls.clear()
    done = await command(town.folder.root, "doctor", **town.platform.settings(town.settings.telegram_api_url))
    assert done.returncode == 0, done
    assert set(town.platform.calls) == {"getMe", "getWebhookInfo", "getChatMember", "getChat"}
    assert telegram.TOKEN not in done.stdout + done.stderr
    assert len(done.stderr.splitlines()) == 1
    (empty_units,) = [each for each in done.stdout.splitlines() if "沒有人聯絡得到" in each]
    assert empty_units.startswith("[注意]")
    assert "環保組" not in empty_units


async def test_what_has_no_effect_in_the_env_file_is_named_by_its_line(town):
    Path(".env.txt").touch()
    assert "env.misnamed" in await found(town)
    Path(".env").write_text(
        "# 權杖\nEOCBOT_SPEECH_KEY=\nsecret\n\nEOCBOT_SPEECH_MODEL＝a\nEOCBOT_TOKEN=b\nOTHER=c\n", "utf-8"
    )
    assert [each.values for each in env_file.check()] == [{"numbers": "3, 5, 6"}]


async def test_a_fault_is_named_with_its_remedy_and_fails_the_command(town):
    url, wrong = town.settings.telegram_api_url, "4242:wrong-token-but-still-secret"
    done = await command(town.folder.root, "doctor", telegram_token=wrong, telegram_api_url=url)
    assert done.returncode == 1
    assert "@BotFather" in done.stdout
    assert done.stderr == "eocbot: 有 1 項故障。第一項：Telegram：不接受這組權杖\n"
    assert wrong not in done.stdout


async def test_a_new_township_is_told_what_it_still_lacks(tmp_path):
    async with township(tmp_path, cast=False) as town:
        assert await faults(town) == ["commander.none", "units.no_rescuers"]
        assert (await found(town)).keys() >= {"chat.none", "backup.none", "running.stopped"}
        assert "platform.none" in await faults(town, telegram_token=None)


@pytest.mark.parametrize("mistake", [("keep = 7", "kep = 7"), ('form = "damage_summary"', 'form = "report"')])
async def test_mistaken_settings_do_not_stop_the_platform_being_checked(town, mistake):
    edit_settings(town.folder, *mistake)
    findings = await found(town)
    assert (findings["settings.wrong"], findings["telegram.token"]) == ("fault", "ok")


async def test_a_rescue_unit_that_blocked_the_bot_is_a_fault_and_a_commander_with_a_deputy_is_not(town):
    for actor in (town.rescuer, town.commander):
        town.platform.block(actor.user)
    await town.settle()
    assert await faults(town) == ["units.no_rescuers"]
    assert "commander.deputy_only" in await found(town)


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({"getWebhookInfo": {"url": "https://elsewhere.invalid/hook"}}, ["telegram.webhook"]),
        ({"getChatMember": {"status": "left"}}, ["chat.gone"]),
        ({"getChatMember": {"status": "restricted", "can_send_messages": False}}, ["chat.muted"]),
        ({"getChat": {"type": "supergroup", "permissions": {"can_send_photos": False}}}, ["chat.muted"]),
        ({"getChat": {"type": "channel"}, "getChatMember": {"status": "administrator"}}, ["chat.muted"]),
        (
            {
                "getChat": {"permissions": {"can_send_messages": False}},
                "getChatMember": {"status": "administrator"},
            },
            [],
        ),
    ],
)
async def test_what_telegram_says_of_the_webhook_and_the_chat(town, monkeypatch, answers, expected):
    answering(town, monkeypatch, **answers)
    assert await faults(town) == expected


async def test_what_telegram_refuses(town):
    refusals = town.platform.refusals
    refusals["getChatMember"] = telegram.Refused(403, "Forbidden: bot was kicked from the group chat")
    assert await faults(town) == ["chat.gone"]
    refusals["getChatMember"] = telegram.Refused(400, "Bad Request: upgraded", migrate_to_chat_id=-(10**13))
    assert (await found(town))["chat.moved"] == "warning"
    refusals["getMe"] = telegram.Refused(429, "Too Many Requests", retry_after=30)
    assert (await found(town))["platform.busy"] == "warning"
    refusals["getMe"] = telegram.Refused(502, "Bad Gateway")
    assert await faults(town) == ["platform.down"]


async def test_a_platform_that_never_answers_is_not_waited_for(town, monkeypatch):
    monkeypatch.setattr(platforms, "PATIENCE_SECONDS", 0.2)
    town.platform.round_trip = 600
    assert await faults(town) == ["platform.down"]


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_the_clock_is_set_against_the_platforms(town):
    assert "clock.right" in await found(town)
    assert (await found(town, ahead(minutes=-2)))["clock.wrong"] == "warning"
    assert await faults(town, ahead(hours=8)) == ["clock.wrong"]


async def test_the_disk_and_the_backups(town, monkeypatch):
    await town.wait(minutes=16)
    assert "backup.recent" in await found(town, ahead(hours=25))
    assert "backup.old" in await found(town, ahead(hours=30))
    edit_settings(town.folder, "every_hours = 24", "every_hours = 0")
    assert "backup.off" in await found(town)
    for megabytes, level in ((300, "warning"), (20, "fault")):
        monkeypatch.setattr(DataFolder, "free_bytes", lambda _, free=megabytes * 2**20: free)
        assert (await found(town))["disk.low"] == level


async def test_messages_that_went_astray(town):
    town.platform.blocked.add(town.cleaner.user)
    await town.approve(await town.chief.report())
    async with town.app.services.context() as context:
        await Incoming(key="k", lane="l", body="{}", state="set_aside", received_at=context.now).add(
            context.db
        )
    assert (await found(town)).keys() >= {"messages.failed", "messages.set_aside"}
    assert "messages.fine" in await found(town, ahead(days=8))


@posix_only
async def test_files_that_others_can_read(town):
    assert "privacy.kept" in await found(town)
    town.folder.database.chmod(0o644)
    assert (await found(town))["privacy.exposed"] == "warning"


async def test_a_database_that_is_older_newer_damaged_or_gone_is_left_as_it_is(town):
    await town.stop()
    database = town.folder.database
    for version, key in ((1, "database.older"), (9999, "database.newer")):
        with closing(sqlite3.connect(database)) as connection:
            connection.execute(f"PRAGMA user_version = {version}")
        before = database.read_bytes()
        assert key in await found(town)
        assert database.read_bytes() == before
    database.write_bytes(before[:40960] + bytes(8192) + before[49152:])
    assert await faults(town) == ["database.damaged"]
    database.write_bytes(b"")
    assert await faults(town) == ["database.lost"]
    database.unlink()
    assert await faults(town) == ["database.lost"]
    town.folder.contacts.unlink()
    assert "database.absent" in await found(town)
    assert not database.exists()


@on_line
async def test_a_healthy_line_account_passes_at_no_cost(town):
    town.platform.calls.clear()
    assert await faults(town) == []
    assert not town.platform.calls.keys() & {"push", "reply"}
    assert (await found(town)).keys() >= {"line.webhook", "quota.enough", "chat.open", "line.no_menu"}


@on_line
async def test_lines_webhook_must_be_ours_and_on(town):
    town.platform.webhook_active = False
    assert await faults(town) == ["line.webhook_off"]
    town.platform.webhook = "https://old.invalid/line/webhook"
    assert await faults(town) == ["line.other_webhook"]
    town.platform.webhook = ""
    assert await faults(town) == ["line.no_webhook"]
    assert "line.no_address" in await found(town, public_url=None)


@on_line
async def test_it_says_how_long_the_quota_will_last_once_any_is_used(town):
    assert "quota.forecast" not in await found(town)
    await town.chief.report()
    assert "quota.forecast" in await found(town)


@on_line
async def test_lines_quota_group_and_credentials(town):
    town.platform.used = 5000
    assert (await found(town))["quota.low"] == "warning"
    town.platform.used = 6000
    town.platform.blocked.add(town.group.chat_id)
    assert await faults(town) == ["quota.spent", "chat.gone"]
    assert await faults(town, line_access_token=SecretStr("wrong")) == ["line.bad_token"]
    assert await faults(town, line_channel_secret=None) == ["platform.misconfigured"]
    town.platform.refusals["*"] = line.Refused(500, "Internal server error")
    assert await faults(town) == ["platform.down"]


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_a_web_filter_is_not_taken_for_a_wrong_token(town):
    town.platform.filter_status = 401
    assert await faults(town) == ["platform.filtered"]


async def test_privacy_mode_is_a_fault_where_the_bot_sits_deaf_in_a_group(town):
    platform, chiefs = town.platform, town.platform.group_chat("里長群組")
    platform.privacy_mode = True
    assert (await found(town))["telegram.privacy"] == "warning"
    platform.add_bot(town.chief.user, chiefs.chat_id)
    await town.settle()
    assert not await town.chief.say("路樹倒了", chiefs, mention=True)
    assert not town.chief.chat.news()
    assert await faults(town) == ["telegram.deaf"]
    platform.admin_of.add(chiefs.chat_id)
    assert await faults(town) == []


@on_line
async def test_line_calls_the_webhook_which_proves_the_secret(town):
    assert "line.called" in await found(town)
    town.settings.line_channel_secret = SecretStr("another-secret")
    await town.restart()
    assert await faults(town) == ["line.wrong_secret"]
    await town.stop()
    assert await faults(town) == ["line.not_called"]
    assert "line.untested" in await found(town, ahead(minutes=4))


async def test_the_alert_feed_and_the_ca_file(town, monkeypatch):
    async def feed(_):
        return web.Response(text='<feed xmlns="http://www.w3.org/2005/Atom"></feed>')

    async with serving([web.get("/feed", feed)], "127.0.0.1", 0) as port:
        assert "feed.read" in await found(town, alert_feed_url=f"http://127.0.0.1:{port}/feed")
        assert await faults(town, alert_feed_url=f"http://127.0.0.1:{port}/gone") == ["feed.dead"]
    monkeypatch.setenv("SSL_CERT_FILE", str(town.folder.settings))
    assert await faults(town) == ["network.bad_ca_file"]


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_send_posts_a_card_with_a_photo_and_waits_for_the_press(town, monkeypatch):
    monkeypatch.setattr(trial, "LOOK_EVERY_SECONDS", 0.01)

    async def outcome(button, seconds=60):
        findings = trial.send_and_wait(town.settings, town.clock, seconds)
        assert (await anext(findings)).key == "trial.waiting"
        await town.settle()
        card = town.group.news()
        assert "測試，不是災情" in card
        assert any(message.content.startswith(b"\xff\xd8") for message in card)
        waiting = asyncio.ensure_future(anext(findings))
        if button:
            await town.duty.press(card.button(button), town.group)
        finding = await waiting
        assert all(finding.worded(wording(language)) for language in LANGUAGES)
        return finding.key

    assert await outcome("看得到") == "trial.seen"
    assert await outcome("沒有圖片") == "trial.no_photo"
    assert await outcome(None, seconds=0) == "trial.unanswered"
    assert not await town.cases()

    nobody_there = trial.send_and_wait(town.settings, town.clock, 0)
    assert [finding.key async for finding in nobody_there] == ["trial.waiting", "trial.not_running"]
    await town.settle()
    assert not town.group.news()
