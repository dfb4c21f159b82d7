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

from storage.people import Role
from tests.support import typhoon
from tests.support.activation import open_event
from tests.support.command import eocbot, exported
from tests.support.registers import begin_entry, enrol_specialists
from tests.support.town import Actor, jpeg, spot, township


async def play(town):
    await enrol_specialists(town)
    town.manager = await town.enrol("蔡幹事", role=Role.MEMBER, unit="社會組")
    await open_event(town, "海燕颱風")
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


async def record(target):
    with tempfile.TemporaryDirectory() as scratch, ZipFile(target, "w", ZIP_DEFLATED) as archive:
        async with township(Path(scratch)) as town:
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
