"""`doctor --send`: the running bot posts a test card in each EOC chat, and someone there presses it."""

import asyncio
import io
import secrets
from collections.abc import AsyncIterator
from datetime import datetime

from PIL import Image, ImageDraw

from bot.chat import channel_of
from bot.clock import Clock
from bot.doctor import centre
from bot.doctor.finding import Finding, fault, ok
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.handlers.system import trial_card
from bot.settings import Settings
from bot.township.loading import load_or_last_good
from storage.database import Database
from storage.deadlines import Deadline
from storage.folder import write_private

LOOK_EVERY_SECONDS = 0.5


async def send_and_wait(settings: Settings, clock: Clock, seconds: float) -> AsyncIterator[Finding]:
    folder, trial = settings.folder, secrets.randbelow(10**9)
    township, _ = load_or_last_good(folder)
    async with Database.open(folder) as database:
        async with database.snapshot() as db:
            here = Centre(db, clock.now(), township)
            chats, (running,) = await staffing.eoc_chats(here), await centre.running(here)
        if running.level != "ok" or not chats:
            yield fault("trial.not_running" if chats else "trial.no_chat")
            return
        write_private(folder.root / trial_card.photo_of(trial), _picture(township.local(clock.now())))
        async with database.transaction() as db:
            await Deadline.arm(db, trial_card.DEADLINE, trial, clock.now())
        yield ok("trial.waiting", seconds=round(seconds))
        answers = await _answers(database, trial, chats, seconds)
        async with database.transaction() as db:
            never_taken = await Deadline.of(db, trial_card.DEADLINE, trial)
            await Deadline.disarm(db, trial_card.DEADLINE, trial)
    if never_taken:
        yield fault("trial.not_running")
        return
    for chat, answer in answers.items():
        app = township.t(f"channel.{channel_of(chat)}")
        yield (ok if answer == "seen" else fault)(f"trial.{answer or 'unanswered'}", app=app)


async def _answers(database: Database, trial: int, chats: list[str], seconds: float) -> dict[str, str | None]:
    loop = asyncio.get_running_loop()
    give_up_at = loop.time() + seconds
    while True:
        async with database.snapshot() as db:
            answers = {chat: await trial_card.answer_to(db, trial, chat) for chat in chats}
        if all(answers.values()) or loop.time() >= give_up_at:
            return answers
        await asyncio.sleep(LOOK_EVERY_SECONDS)


def _picture(now: datetime) -> bytes:
    image = Image.new("RGB", (800, 450), "#1f6f43")
    draw = ImageDraw.Draw(image)
    draw.text((400, 190), "TEST", font_size=160, anchor="mm")
    draw.text((400, 330), f"{now:%Y-%m-%d %H:%M}", font_size=48, anchor="mm")
    image.save(content := io.BytesIO(), "JPEG")
    return content.getvalue()
