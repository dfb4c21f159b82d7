"""The modem's folders, and Debian's gammu-smsd working them with its dummy driver."""

import asyncio
import os
import shutil
from contextlib import asynccontextmanager
from functools import partial

import pytest

from bot.channels.base import NotStored
from bot.channels.sms.modem import Modem
from bot.channels.sms.transport import LostText, OutgoingText
from bot.clock import Clock
from tests.support.town import START

LONG = "中山路100號房屋倒塌\n" + "水很深，" * 20 + "𡒸仔有2人受困"
UTF8 = {"LC_ALL": "C.UTF-8"}  # for its log
TEXT = OutgoingText("k-1", "0900000005", LONG, START, urgent=True)


async def collect(found, text):
    found.append(text)


async def heard(modem):
    found = []
    for _ in range(2):
        await modem.poll(partial(collect, found))
    return found


async def test_a_retry_writes_nothing_wherever_the_first_try_has_got_to(spool):
    for _ in range(2):
        for _ in range(2):
            await Modem(spool.root, Clock()).send(TEXT)
        spool.send_all()
    assert spool.news() == {"0900000005": [LONG]}


async def test_a_failure_is_reported_once_and_other_programs_files_are_left(spool):
    spool.bad_numbers.add(TEXT.phone)
    await (modem := Modem(spool.root, Clock())).send(TEXT)
    spool.send_all()
    (theirs := spool.root / "error/OUT0911222333.txt").touch()
    assert await heard(modem) == [LostText("k-1", TEXT.phone)]
    assert theirs.exists()


async def test_parts_are_joined_and_odd_files_are_harmless(spool):
    whole = "\ufeff前半𡒸後半".encode("utf-16-be")
    files = {
        "IN20260810_090001_00_+886900000006_00.txt": whole[:8],  # half of a character
        "IN20260810_090000_00_+886900000006_01.txt": whole[:2] + whole[8:] + b"\0\0junk!",
        "IN20260810_090030_00_+886900000006_00.txt": "另一則".encode(),
        "IN20260810_090031_00_Some_Bank_00.txt": b"\xff\xfe\x00\xd8",
        "IN20260810_090033_00_+886900000007_00.txt": "許厝2人受困".encode("big5"),
        "IN20260810_090032_00_+886900000007_00.bin": b"\1",
        "notes.txt": b"",
    }
    for name, content in files.items():
        (spool.root / "inbox" / name).write_bytes(content)
    assert [(text.phone, text.body) for text in await heard(Modem(spool.root, Clock()))] == [
        ("0900000006", "前半𡒸後半"),
        ("0900000006", "另一則"),
        ("Some_Bank", "\ufffd"),
        ("0900000007", "許厝2人受困"),
    ]


async def test_a_text_stays_in_its_folder_until_it_is_stored(spool):
    async def full_disk(_):
        raise NotStored

    (spool.root / "inbox/IN20260810_090000_00_0900000006_00.txt").write_text("救命", "utf-16")
    await (modem := Modem(spool.root, Clock())).poll(full_disk)
    with pytest.raises(NotStored):
        await modem.poll(full_disk)
    assert [text.body for text in await heard(modem)] == ["救命"]


@asynccontextmanager
async def gammu(spool, phone):
    """Configured as docs/sms.md says, but for the driver and the log."""
    (config := phone / "smsdrc").write_text(
        f"[gammu]\nmodel = dummy\nconnection = none\ndevice = {phone}\n"
        f"[smsd]\nservice = files\nlogfile = {phone}/log\ninboxformat = unicode\ntransmitformat = unicode\n"
        "commtimeout = 1\nreceivefrequency = 1\nmultiparttimeout = 60\ndebuglevel = 1\n"
        f"inboxpath = {spool.root}/inbox/\noutboxpath = {spool.root}/outbox/\n"
        f"sentsmspath = {spool.root}/sent/\nerrorsmspath = {spool.root}/error/\n"
    )
    daemon = await asyncio.create_subprocess_exec("gammu-smsd", "-c", config, env=os.environ | UTF8)
    try:
        yield
    finally:
        daemon.kill()
        await daemon.wait()


def arrive(phone, parts):
    """Puts a long text in the dummy phone's memory, in the format of `man 5 gammu-smsbackup`."""
    (folder := phone / "sms/1").mkdir(parents=True)
    for n, part in enumerate(parts, 1):
        (folder / str(n)).write_text(
            f'[SMSBackup000]\nPDU = Deliver\nState = UnRead\nNumber = "+886900000006"\nFolder = 1\n'
            f"DateTime = 20260810T09000{n}\nCoding = Unicode\nUDH = 0500037F{len(parts):02}{n:02}\n"
            f"Length = {len(part)}\nText00 = {part.encode('utf-16-be').hex().upper()}\n"
        )


@pytest.mark.skipif(not shutil.which("gammu-smsd"), reason="needs gammu-smsd, which .ci/run installs")
async def test_the_real_gammu_sends_our_text_and_files_one_that_we_can_read(spool, tmp_path):
    arrive(phone := tmp_path / "phone", ["中山路100號房屋倒塌", "有2人受困"])
    await (modem := Modem(spool.root, Clock())).send(TEXT)
    texts = []
    async with gammu(spool, phone), asyncio.timeout(40):
        while not (texts and list(spool.root.glob("sent/*"))):
            await asyncio.sleep(0.2)
            await modem.poll(partial(collect, texts))
    assert [(text.phone, text.body) for text in texts] == [("0900000006", "中山路100號房屋倒塌有2人受困")]
    assert 'Found 2 sms to "+886900000005" with text "中山路100號' in (phone / "log").read_text("utf-8")
