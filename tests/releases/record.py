"""Records what this release stores and sends in the middle of an event. Everyone in it is fictional.

Run `python -m tests.releases.record NAME` at a release. `test_earlier_releases.py` then opens NAME.zip.
"""

import asyncio
import json
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZIP_DEFLATED, ZipFile

from bot.web.server import serving
from storage.people import Role
from tests.support import emic, typhoon
from tests.support.activation import open_event
from tests.support.command import eocbot, exported
from tests.support.registers import begin_entry, enrol_specialists
from tests.support.town import Actor, jpeg, spot, township


async def play(town):
    await enrol_specialists(town)
    town.manager = await town.enrol("蔡幹事", role=Role.MEMBER, unit="社會組")
    await open_event(town, "海燕颱風")
    await town.wait(minutes=5)  # for EMIC's feed
    story = SimpleNamespace()
    for act in (typhoon._evacuate, typhoon._shelter, typhoon._rescue):
        await act(town, story)
    await town.chief.report("路樹", "等著核准的榕樹", spot(1), jpeg(1))
    await town.approve(await town.chief.report("淹水", "等著接案的積水", spot(5)))
    await town.approve(await town.chief.report("招牌", "做到一半的招牌", spot(9)))
    await town.cleaner.press("接案", on="做到一半的招牌")
    await town.cleaner.press("完成", on="做到一半的招牌")
    await town.cleaner.say("已經拆下")
    await town.neighbour.say("中華路77號前面路樹倒了")
    await town.duty.say("代報 文苑路一段9號淹水")
    await begin_entry(town.builder, "對外申請", "支援")
    await leave_reports_unsettled(town)


async def leave_reports_unsettled(town):
    """One of each kind of report that is not yet a case. Each person's words differ from all others."""
    for part in ("asker", "smeller", "adder", "doubter", "starter", "overheard"):
        setattr(town, part, await town.enrol(f"測試{len(part)}{part[0]}", village="文昌里"))
    await town.asker.say("請問沙包要去哪裡領")
    await town.smeller.say("地政路41號瓦斯味很重")
    await town.adder.fill("三合路42號2人受困", "送出", "要從後面巷子進去")
    await town.doubter.fill("神農路43號3人受困", "送出", "又有一個阿伯掉到大排裡面")
    await town.starter.fill("通報", "招牌")
    await town.overheard.say("阿嬤困在家裡", town.platform.group_chat("里長群組"))
    town.resident, town.newcomer = town.stranger("王小明"), town.stranger("新手機")
    await town.resident.say("救命 我媽受困在大新路44號")
    await town.newcomer.say("宮前街45號路樹倒了")


async def record(target):
    with tempfile.TemporaryDirectory() as scratch, ZipFile(target, "w", ZIP_DEFLATED) as archive:
        async with (
            serving((feed := emic.EmicFeed()).routes(), "127.0.0.1", 0) as port,
            township(Path(scratch), emic_feed_url=f"http://127.0.0.1:{port}/Disaster.csv") as town,
        ):
            feed.rows = [emic.row(1, "民權街46號", "路樹倒塌"), emic.row(2, "民權街47號", "2人受困")]
            await play(town)
            cases = [case | {"photos": len(case["photos"])} for case in exported(town)]
            eocbot(town.folder.root, "backup", backup := Path(scratch) / "backup.zip")
        chats = {part: actor.chat for part, actor in vars(town).items() if isinstance(actor, Actor)}
        sent = {
            part: {
                "chat": chat.chat_id,
                "messages": [
                    [each.id, each.kind, each.text, [[key.label, key.data] for key in each.buttons]]
                    for each in chat.since()
                ],
            }
            for part, chat in (chats | {"group": town.group}).items()
        }
        seen = {"now": town.clock.now().isoformat(), "cases": cases, "sent": sent}
        archive.writestr("seen.json", json.dumps(seen, ensure_ascii=False))
        archive.write(backup, "backup.zip")
        for file in filter(Path.is_file, town.folder.root.rglob("*")):
            archive.write(file, file.relative_to(scratch))


if __name__ == "__main__":
    asyncio.run(record(Path(__file__).with_name(f"{sys.argv[1]}.zip")))
