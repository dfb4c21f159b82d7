"""`eocbot forms` on 2,500 cases with a photo from before and after, while the bot is asked for /status.

`python -m benchmarks.forms 200` tries fewer. It needs Linux, where the memory figure is never less
than that of this process, from which the command is started.
"""

import asyncio
import io
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from benchmarks.scale import KINDS, answering
from bot.eoc.cases import deciding, working
from bot.eoc.intake import filing
from bot.paperwork.writers import FORMATS
from storage.attachments import Attachment
from storage.cases import Report
from storage.categories import Category
from storage.people import Person
from tests.support.activation import open_event
from tests.support.command import COMMAND, environment
from tests.support.town import spot, township

CASES, PHOTO_SIZE = 2_500, (1280, 960)  # as Telegram delivers a photo


def photo(seed):
    """Noise at three scales, which JPEG packs about as it does a street."""
    chance, image = random.Random(seed), Image.new("RGB", PHOTO_SIZE)
    for across, weight in ((16, 1), (160, 0.3), (1280, 0.1)):
        size = (across, across * 3 // 4)
        noise = Image.frombytes("RGB", size, chance.randbytes(size[0] * size[1] * 3))
        image = Image.blend(image, noise.resize(PHOTO_SIZE), weight)
    image.save(content := io.BytesIO(), "JPEG", quality=85)
    return content.getvalue()


def make_unique(content, n):
    """With its shades slightly changed, so that no writer can store two photos as one."""
    start = content.index(b"\xff\xdb") + 5  # the first steps of the quantisation table
    steps = bytes(4 + n // 8**place % 8 for place in range(5))
    return content[:start] + steps + content[start + 5 :]


async def attach(context, photos, n):
    (context.services.folder.photos / f"{n}.jpg").write_bytes(make_unique(photos[n % len(photos)], n))
    stored = {"state": "stored", "file": f"{n}.jpg", "received_at": context.now}
    return (
        await Attachment(kind="photo", channel="telegram", reference="", sender="", **stored).add(context.db)
    ).id


async def fill(town, count):
    """One in fifty is a rescue. All are finished and closed, and nobody is told."""
    await open_event(town)
    photos, chance = [photo(seed) for seed in range(8)], random.Random(0)
    async with town.app.services.context() as context:
        chief, commander = [await Person.get(context.db, actor.id) for actor in (town.chief, town.commander)]
        for n in range(count):
            words = "".join(chr(0x4E00 + chance.randrange(3000)) for _ in range(40))
            latitude, longitude = spot(n % 120)
            report = Report(
                category=KINDS[n % 4] if n % 50 else Category.TRAPPED,
                life_at_risk=not n % 50,
                emic_type="其他災情",
                description=words,
                address=f"虛構路{n}號",
                latitude=latitude,
                longitude=longitude,
                village="七星里",
                reported_at=context.now,
            )
            case = await filing.file_case(context, chief, report, [await attach(context, photos, 2 * n)])
            await deciding.approve(context, commander, case, case.round)
            await working.finish(
                context, commander, case, "已處理", [await attach(context, photos, 2 * n + 1)]
            )
            await working.close(context, commander, case)
        context.db.unheard.clear()
    print(f"{count} cases, {2 * count} photos of {len(photos[0]) // 1000} kB")


def run(town, out, kind):
    """Returns the command's own use of the machine."""
    words = [*COMMAND, "forms", "--out", out, "--format", kind]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = subprocess.Popen(words, env=environment(town.folder.root), **quiet)
    _, command.returncode, usage = os.wait4(command.pid, 0)
    assert command.returncode == 0
    return usage


async def measure(path, count):
    async with township(path) as town:
        await fill(town, count)
        for kind in FORMATS:
            began, replies = time.perf_counter(), []
            running = asyncio.create_task(asyncio.to_thread(run, town, out := path / kind, kind))
            while not (await asyncio.wait([running], timeout=0.5))[0]:
                replies.append(await answering(town, town.commander, town.platform.text, "/status"))
            took, usage, files = time.perf_counter() - began, running.result(), list(out.rglob("*.*"))
            print(
                f"{kind}: {took:.0f} s ({usage.ru_utime + usage.ru_stime:.0f} s of CPU), "
                f"{usage.ru_maxrss / 1000:.0f} MB of memory, "
                f"{len(files)} files of {sum(file.stat().st_size for file in files) / 1e6:.0f} MB; "
                f"slowest /status {1000 * max(replies):.0f} ms"
            )
            shutil.rmtree(out)


def main(count=CASES):
    with tempfile.TemporaryDirectory() as path:
        asyncio.run(measure(Path(path), count))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
