"""Removing residents' personal data, shown by searching every byte of the data folder."""

import os
import struct
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest

from bot.eoc.cases import duplicates
from bot.eoc.intake import filing
from bot.eoc.losses import tallies
from bot.eoc.registers import entries
from bot.flows.choices import Pick
from bot.flows.fields import Attachments, Day, IdNumber, Number, Phone, Place, Text
from bot.flows.form import Form
from bot.flows.forms import every_form
from bot.handlers.registers.register import REGISTERS
from bot.running.purge import Purge, Removed
from storage.attachments import Attachment
from storage.callouts import Callout
from storage.cases import Case, Report, Status
from storage.database_file import rewrite
from storage.entries import Entry
from storage.inbox import Incoming
from storage.outbox import Outgoing, Priority
from storage.people import JoinRequest, Person
from storage.purge import Age
from tests.support import registers
from tests.support.activation import close_event, open_event
from tests.support.command import exported
from tests.support.registers import ask, begin_entry, count_evacuees, open_entry, order_evacuation, send
from tests.support.screen import Button
from tests.support.shelters import at_shelter, check_in, close_shelter, open_shelter
from tests.support.town import QIXING, jpeg, spot, township
from tests.support.typhoon import ID_NUMBER, RESIDENT_NUMBER, play
from tests.system.helpers import command, contents

READ_ALL = """
import pathlib, sys
for path in filter(pathlib.Path.is_file, pathlib.Path(sys.argv[1]).rglob("*")):
    sys.stdout.buffer.write(path.read_bytes())
"""
GUESTS = Form(
    "guests",
    (
        *(Text("name"), Phone("phone"), IdNumber("id_number"), Day("born"), Place("home")),
        *(Attachments("photos"), Pick("household"), Number("heads")),
    ),
)


@pytest.fixture
async def town(tmp_path):
    """A hundred days ago. It keeps no backups, which would rightly still hold the data."""
    async with township(tmp_path, start=datetime.now(UTC) - timedelta(days=100)) as town:
        await town.configure("every_hours = 24", "every_hours = 0")
        yield town


def traces(town, *secrets):
    """Read by another process: closing the database's file here would drop the running bot's locks."""
    reader = [sys.executable, "-c", READ_ALL, town.folder.root]
    everything = subprocess.run(reader, capture_output=True, check=True).stdout
    return [each for each in secrets if (each if isinstance(each, bytes) else each.encode()) in everything]


async def purge(town, days):
    now = town.clock.now()
    age = Age(now - timedelta(days=days), now)
    tally = await Purge(town.app.services.database, town.folder, age, dry_run=False).run()
    assert rewrite(town.folder.database)
    return tally


async def finish(town, case, note="已處理"):
    await town.approve(case)
    await town.cleaner.press("接案", on=case.number)
    await town.cleaner.press("完成", on=case.number)
    await town.cleaner.say(note)
    await town.cleaner.press("送出")


async def relayed_case(context, town):
    told = {"address": "中華路88號", "caller": "周阿嬤", "caller_phone": "0987654321"}
    answers = {
        "caller": "周阿嬤",
        "caller_phone": "0987654321",
        "place": {"address": "中華路88號"},
        "people": 2,
    }
    report = Report(
        category="flood", emic_type="積淹水災情", reported_at=context.now, answers=answers, **told
    )
    case = await filing.file_case(context, await Person.get(context.db, town.duty.id), report, [])
    case.status, case.instruction = Status.CLOSED, "先聯絡她兒子"
    await case.save(context.db)


async def leftovers(context, town):
    db, now, event = context.db, context.now, await context.event()
    await Incoming(key="k", lane="l", body="林先生受傷", state="set_aside", received_at=now).add(db)
    when = {"created_at": now, "not_before": now}
    await Outgoing(chat="x", priority=Priority.CARD, state="failed", message={"text": "趙太太"}, **when).add(
        db
    )
    await JoinRequest(address="telegram:7", name="錢小姐", phone="0911222333", granted=False).add(db)
    (town.folder.outgoing / "form.csv").write_text("孫先生", "utf-8")
    os.utime(town.folder.outgoing / "form.csv", (now.timestamp(),) * 2)
    await Callout(
        purpose="notice",
        subject="",
        title="通知",
        words="去看吳阿公",
        attend=False,
        drill=False,
        event_id=event.id,
        sender_id=town.duty.id,
        sent_at=now,
    ).add(db)


async def test_an_old_event_keeps_its_totals_and_not_one_byte_about_a_resident(town):
    await open_event(town)
    await finish(town, await town.chief.report(words="鄭家門口的榕樹倒了", photo=jpeg(1)), "已通知鄭太太")
    await town.neighbour.say("/report")
    await town.neighbour.fill("路樹", "馮家後院")
    await town.neighbour.show(jpeg(2))
    async with town.app.services.context() as context:
        await relayed_case(context, town)
        await leftovers(context, town)
    await close_event(town)
    secrets = [
        "鄭家",
        "鄭太太",
        "馮家",
        "中華路88號",
        "周阿嬤",
        "0987654321",
        "她兒子",
        "林先生",
        "趙太太",
        "錢小姐",
    ]
    secrets += ["0911222333", "孫先生", "吳阿公", str(QIXING[0]), struct.pack(">d", QIXING[0]), b"JFIF"]
    before, lines = exported(town), len(await town.log())

    dry = await command(town.folder.root, "purge", "--older-than", 90, "--dry-run")
    assert "案件：2" in dry.stdout
    assert "案件：0" in (await command(town.folder.root, "purge", "--older-than", 101, "--dry-run")).stdout
    assert traces(town, *secrets) == secrets

    done = await command(town.folder.root, "purge", "--older-than", 90)
    assert done.stdout.splitlines()[1:] == dry.stdout.splitlines()[1:]
    assert "較早的備份" in done.stderr
    assert traces(town, *secrets) == []
    erased = {"description": "", "address": "", "latitude": None, "longitude": None, "photos": []}
    erased |= {"position_source": ""}
    assert exported(town) == [before[0] | erased, before[1] | erased | {"reporter": "吳值班"}]
    assert len(await town.log()) == lines + 1
    assert "七星里" in await town.commander.say(f"/case {before[0]['number']}")


async def test_what_is_recent_or_unfinished_is_kept(town):
    await finish(town, await town.chief.report(words="舊的已完成"))
    await town.chief.report(words="舊的還沒完", place=spot(10), photo=jpeg(1))
    await open_event(town)
    await town.chief.report(words="事件中還沒完", place=spot(20))
    await close_event(town)
    await open_event(town, "第二個颱風")
    await finish(town, await town.chief.report(words="事件還沒撤除", place=spot(30)))
    await town.wait(days=10)
    await town.neighbour.say("/report")
    await town.neighbour.fill("路樹", "正在打字")
    await town.neighbour.show(jpeg(2))

    await purge(town, 0)
    words = ["舊的還沒完", "事件中還沒完", "事件還沒撤除", "正在打字"]
    assert traces(town, "舊的已完成", *words) == words
    assert len(contents(town.folder.photos)) == 2
    assert await purge(town, 0) == Removed()


async def test_a_merged_case_is_purged_only_with_the_one_it_was_merged_into(town):
    original = await town.chief.report()
    await town.neighbour.report(words="重複的通報", place=spot(10))
    async with town.app.services.context() as context:
        first, second = await Case.every(context.db)
        await duplicates.merge(context, await Person.get(context.db, town.duty.id), second, first)
    await purge(town, 0)
    assert (await town.case()).description == "重複的通報"

    await finish(town, original)
    await purge(town, 0)
    assert traces(town, "重複的通報") == []


async def test_a_new_register_and_its_history_are_purged_by_the_kinds_of_its_fields(town, monkeypatch):
    monkeypatch.setitem(every_form(), "guests", GUESTS)
    monkeypatch.setitem(town.app.services.township.t.sentences, "form.guests.title", "訪客")
    event = await open_event(town)
    (town.folder.photos / "guest.jpg").write_bytes(b"a face")
    async with town.app.services.context() as context:
        duty, made = (
            await Person.get(context.db, town.duty.id),
            {"author_id": town.duty.id, "made_at": context.now},
        )
        photo = await Attachment(
            kind="photo",
            channel="telegram",
            reference="r",
            sender="s",
            received_at=context.now,
            file="guest.jpg",
        ).add(context.db)
        answers = {"name": "衛小明", "phone": "0955666777", "id_number": "A123456789", "born": "1950-03-04"}
        answers |= {"home": {"address": "復興路5號", "latitude": 23.87, "village": "七星里"}, "heads": 3}
        answers |= {
            "photos": [photo.id],
            "household": {"id": "4", "name": "蔣家"},
            "dropped_question": "沈家",
        }
        entry = Entry(form="guests", event_id=event.id, answers=answers, **made)
        await entries.add(context, duty, entry)
        await entries.correct(context, duty, entry, answers | {"name": "衛大明", "photos": []})
    await close_event(town)

    assert (await purge(town, 0)).entries == 1
    secrets = [
        "衛小明",
        "衛大明",
        "0955666777",
        "A123456789",
        "1950-03-04",
        "復興路",
        "蔣家",
        "沈家",
        "a face",
    ]
    assert traces(town, *secrets) == []
    kept = {"home": {"village": "七星里"}, "heads": 3, "household": {"id": "4", "name": ""}}
    assert (await town.read(Entry.get, entry.id)).answers == kept


@pytest.mark.parametrize("in_an_event", [True, False])
async def test_a_shelters_residents_are_purged_once_it_has_closed(town, in_an_event):
    if in_an_event:
        await open_event(town)
    await open_shelter(town, "甲國小", town.chief)
    await check_in(town.chief, "韓大明", 2, 3)
    await at_shelter(town.chief, "物資", "收到物資", "礦泉水", "20", "箱", "受贈", "送出")
    await at_shelter(town.chief, "物資", "發放物資", "礦泉水", "12", "韓大明", "送出")
    if in_an_event:
        await close_event(town)
    await purge(town, 0)
    assert traces(town, "韓大明")

    await close_shelter(town, "甲國小", town.chief)
    await town.wait(days=2)
    await purge(town, 1)
    assert not traces(town, "韓大明")
    (household,) = [entry.answers for entry in await town.read(Entry.every) if entry.form == "household"]
    assert (household["men"], household["women"]) == (2, 3)


async def test_a_whole_typhoon_leaves_no_resident_behind_and_can_still_be_read(town):
    story = await play(town)
    await registers.finish(town.builder, story.flood)
    totals = await town.read(tallies.totals, story.event.id)
    names = [
        "王大明",
        "王小美",
        "王小弟",
        "阮氏花",
        "李阿土",
        "林阿水",
        "趙美玉",
        "孫金龍",
        "何春花",
        "高進財",
    ]
    secrets = [
        *names,
        "吳釣客",
        "紅外套",
        "虛構路2號",
        "虛構街",
        "骨折",
        "1956-03-08",
        ID_NUMBER,
        RESIDENT_NUMBER,
    ]
    assert traces(town, *secrets) == secrets

    await town.wait(days=2)
    await purge(town, 1)

    assert traces(town, *secrets) == []
    assert await town.read(tallies.totals, story.event.id) == totals
    assert "200,000 元" in await town.duty.say("救助金")
    for entry in await town.read(Entry.every):
        if entry.form in REGISTERS:
            opening = Button("", f"entry:{entry.id}", town.duty.chat.last)
            assert f"#{entry.serial}" in await town.duty.press(opening)


async def test_what_was_registered_outside_any_event_is_purged_once_it_is_over(town):
    await begin_entry(town.duty, "醫護", "災情訪視")
    await send(town.duty, "中寮里", "楊家古厝")
    await ask(town.builder, "支援申請", "縣市政府", "朱家要抽水機", "七星里")
    await town.commander.press("退回", on="支援申請")
    await send(town.commander, "秦家更急")
    await ask(town.builder, "支援申請", "縣市政府", "還在等的申請", "七星里")
    await order_evacuation(town, "七星里", 範圍="尤家一帶")
    await count_evacuees(town.chief, "七星里", 8, 1, 0, "呂家不肯走")
    await open_entry(town.commander, "疏散撤離", "疏散撤離命令", "七星里")
    await town.commander.fill("解除命令", "確定解除")
    await open_shelter(town, "甲國小", town.chief, "修改", "收容事由", "施家火災")
    await at_shelter(town.chief, "工作人員", "新增一筆", "孔志工", "送出")
    await at_shelter(town.chief, "健康日誌", "新增一筆", "曹阿嬤", "血壓偏高", "送出")
    await close_shelter(town, "甲國小", town.chief)
    secrets = ["楊家", "朱家", "秦家", "尤家", "呂家", "施家", "孔志工", "曹阿嬤", "還在等的申請"]

    await town.wait(days=2)
    await purge(town, 3)
    assert traces(town, *secrets) == secrets
    await purge(town, 1)
    assert traces(town, *secrets) == ["還在等的申請"]
